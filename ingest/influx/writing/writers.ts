import type { InfluxSettings } from '../../../core/site/site.js';
import type { InfluxWriter } from './writer.js';
import { InfluxV1Writer } from './writer-v1.js';
import { InfluxV2Writer } from './writer-v2.js';

export const writerFor = (settings: InfluxSettings): InfluxWriter =>
  (settings.version ?? 1) === 1 ? new InfluxV1Writer(settings) : new InfluxV2Writer(settings);
