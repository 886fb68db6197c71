import type { FastifyInstance } from 'fastify';
import { z } from 'zod';
import { marksSchema } from '../../../core/run/marks.js';
import { openingDetailsSchema } from '../../../core/run/run.js';
import * as requests from './requests.js';
import { type Named, read, readQuery } from './requests.js';
import type { ReviewBackend } from './review-backend.js';

const { events, exclude, window } = marksSchema.shape;
// A misspelt `to_s` must not pass for a mark with no end.
const marks = z.strictObject({
  events: z.array(events.unwrap().element.strict()).optional(),
  exclude: z.array(exclude.unwrap().element.strict()).optional(),
  window: window.unwrap().strict().optional(),
});
const details = openingDetailsSchema.shape;
const correction = z.strictObject({
  marks: marks.optional(),
  procedure: details.procedure,
  settings: details.settings.unwrap().optional(),
  specimen: details.specimen.nullable(),
  part_number: details.part_number.nullable(),
  serial_number: details.serial_number.nullable(),
  item_condition: details.item_condition.nullable(),
  customer: details.customer.nullable(),
  operator: details.operator.nullable(),
  campaign: details.campaign.nullable(),
  departures: details.departures.nullable(),
  notes: details.notes.nullable(),
});
const signed = z.strictObject({ reason: z.string(), by: z.string() });
const [preview, amend] = [correction.extend(requests.document.shape), correction.extend(signed.shape)];
const cursors = z.strictObject({ a: z.coerce.number(), b: z.coerce.number() });

export function addReviewRoutes(app: FastifyInstance, review: ReviewBackend): void {
  app.get<Named>('/api/runs/:name/channels', async ({ params, query }) =>
    review.channels(params.name, readQuery(requests.window, query)),
  );
  app.get<Named>('/api/runs/:name/cursors', async ({ params, query }) =>
    review.cursors(params.name, readQuery(cursors, query)),
  );
  app.post<Named>('/api/runs/:name/preview', async ({ params, body }) =>
    review.preview(params.name, read(preview, body)),
  );
  app.post<Named>('/api/runs/:name/amend', async ({ params, body }) => review.amend(params.name, read(amend, body)));
  app.post<Named>('/api/runs/:name/void', async ({ params, body }) => review.void(params.name, read(signed, body)));
}
