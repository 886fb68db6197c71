import type { FastifyInstance } from 'fastify';
import { z } from 'zod';
import { LANGUAGES, type Language } from '../../../core/wording/language.js';
import type * as Api from '../api/sensors.js';
import { type OnBench, read } from './requests.js';

/** A refusal is worded in `lang`. */
type Action<Request, Reply> = (bench: string, request: Request & { lang: Language }) => Promise<Reply>;

export interface SensorBackend {
  list(bench: string): Api.SensorsReply;
  zero: Action<Api.ZeroRequest, Api.Zeroing>;
  point: Action<Api.PointRequest, Api.Calibrating>;
  discard: Action<Api.DiscardRequest, Api.Calibrating>;
  save: Action<Api.CalibrateRequest, Api.Calibrated>;
}

const [channel, by, seconds] = [z.string(), z.string().optional(), z.number().optional()];
const lang = z.enum(LANGUAGES).default('en');
const channels = z.array(channel).min(1, 'must name a channel').max(64, 'may name at most 64 channels');

export function addSensorRoutes(app: FastifyInstance, sensors: SensorBackend): void {
  const post = <Request>(path: string, schema: z.ZodType<Request>, act: (bench: string, request: Request) => unknown) =>
    app.post<OnBench>(`/api/benches/:bench/${path}`, async ({ params, body }) => act(params.bench, read(schema, body)));

  app.get<OnBench>('/api/benches/:bench/sensors', async ({ params }) => sensors.list(params.bench));
  post('zero', z.strictObject({ channels, by, seconds, lang }), sensors.zero);
  post('calibrate/point', z.strictObject({ channel, reference: z.string(), seconds, lang }), sensors.point);
  post('calibrate/discard', z.strictObject({ channel, point: z.int().optional(), lang }), sensors.discard);
  post('calibrate', z.strictObject({ channel, by, against: z.string(), lang }), sensors.save);
}
