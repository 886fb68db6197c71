import type { FastifyInstance } from 'fastify';
import { z } from 'zod';
import { MAX_YAML_LENGTH } from '../../../core/yaml-file.js';
import { type OnBench, read } from './requests.js';
import type { SetupBackend } from './setup-backend.js';

const line = z.string().regex(/^\P{Cc}{1,200}$/u, 'must be one line of 1 to 200 characters');
const draft = z.strictObject({
  text: z.string().refine((text) => Buffer.byteLength(text) <= MAX_YAML_LENGTH, 'is over the limit of 256 KiB'),
});
const save = draft.extend({ base: z.string() });
const create = z.strictObject({ name: line, template: line, title: line.optional(), simulate: z.boolean().optional() });
const agent = z.strictObject({ source: line.nullable(), baud: z.number().optional(), replaces: line.optional() });
const column = z.strictObject({ channel: line.nullable(), unit: line.nullable().optional() });
const columns = z.strictObject({ source: line, columns: z.array(column) });

/** JSON may spend six bytes on a character. */
const WHOLE_FILE = { bodyLimit: 8 * MAX_YAML_LENGTH };

export function addSetupRoutes(app: FastifyInstance, setup: SetupBackend): void {
  const at = '/api/benches/:bench';
  app.get('/api/setup', () => setup.info());
  app.post('/api/setup/benches', async ({ body }) => setup.create(read(create, body)));
  app.get<OnBench>(`${at}/file`, async ({ params }) => setup.file(params.bench));
  app.post<OnBench>(`${at}/file`, WHOLE_FILE, async ({ params, body }) => setup.save(params.bench, read(save, body)));
  app.post<OnBench>(`${at}/file/check`, WHOLE_FILE, async ({ params, body }) =>
    setup.check(params.bench, read(draft, body).text),
  );
  app.post<OnBench>(`${at}/file/trial`, WHOLE_FILE, async ({ params, body }) =>
    setup.trial(params.bench, read(draft, body).text),
  );
  app.get<OnBench>(`${at}/agents`, async ({ params }) => setup.agents(params.bench));
  app.post<OnBench>(`${at}/agents`, async ({ params, body }) => setup.setAgent(params.bench, read(agent, body)));
  app.post<OnBench>(`${at}/columns`, async ({ params, body }) => setup.assign(params.bench, read(columns, body)));
}
