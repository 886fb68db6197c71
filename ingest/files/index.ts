export { describeMapping, type MappedColumn, type Mapping } from './columns/mapping.js';
export type { ReadOptions } from './options.js';
export { type ReadingsOptions, readReadings } from './read-readings.js';
export { type RecordingOptions, readRecording } from './read-recording.js';
export { decodeText } from './text.js';
