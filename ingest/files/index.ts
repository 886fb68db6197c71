export { describeMapping, type MappedColumn, type Mapping } from './mapping.js';
export { type RecordingOptions, readRecording } from './read-recording.js';
export { type NamedColumn, type NamedTable, readTable } from './read-table.js';
export { decodeText } from './text.js';
