import { during } from '../../../core/progress.js';
import { readRecording } from '../../files/index.js';
import { replaySource } from '../replay.js';
import type { SourceKind } from './context.js';

export const file: SourceKind = {
  argument: 'PATH',
  async open(path, context) {
    const { bench, pace, map } = context;
    const details = context.details();
    const { recording } = await during(`reading ${path}`, () => readRecording(path, { ...context.file, bench, map }));
    return replaySource('file', { bench, pace, details, recording });
  },
};
