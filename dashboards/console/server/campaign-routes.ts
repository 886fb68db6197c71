import type { FastifyInstance } from 'fastify';
import { z } from 'zod';
import type { CampaignBackend } from './campaign-backend.js';
import { type Named, read } from './requests.js';

const plan = z.strictObject({ text: z.string() });
const begin = plan.extend({ name: z.string() });
const note = z.strictObject({ text: z.string(), wear: z.array(z.string()), operator: z.string() }).partial();

export function addCampaignRoutes(app: FastifyInstance, campaigns: CampaignBackend): void {
  app.get('/api/plans', async () => campaigns.plans());
  app.post('/api/plans/check', async ({ body }) => campaigns.check(read(plan, body).text));
  app.post('/api/campaigns', async ({ body }) => campaigns.begin(read(begin, body)));
  app.get<Named>('/api/campaigns/:name/plan', async ({ params }) => campaigns.planOf(params.name));
  app.get<Named>('/api/campaigns/:name/log', async ({ params }) => campaigns.log(params.name));
  app.post<Named>('/api/campaigns/:name/notes', async ({ params, body }) =>
    campaigns.note(params.name, read(note, body)),
  );
}
