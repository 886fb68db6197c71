import { replaySource } from '../replay.js';
import type { SourceKind } from './context.js';

export const simulator: SourceKind = {
  open: async (_, { bench, pace, simulate }) => replaySource('simulator', { bench, pace, ...simulate() }),
};
