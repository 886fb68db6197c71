import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { constants, createGzip } from 'node:zlib';
import { InputError } from '../core/errors.js';
import { type Recording, spanOf } from '../core/recording.js';
import type { Result } from '../core/result.js';
import type { RunDetails } from '../core/run.js';
import { sha256, syncFolder, writeSynced } from './durable-files.js';
import { csvChunks, layoutOf, type RecordingLayout, readRecording } from './runs-samples.js';

export const RUN_FORMAT_VERSION = 1;

const FILES = {
  manifest: 'manifest.json',
  bench: 'bench.yaml',
  details: 'details.json',
  result: 'result.json',
  recording: 'recording.json',
} as const;

/** What a sealed run holds. */
export interface RunContent {
  /** The bench file as it was. */
  readonly benchText: string;
  readonly details: RunDetails;
  readonly recording: Recording;
  readonly result: Result;
}

/** Names a run's revision and fixes its content. Its own hash therefore stands for the whole folder. */
export interface Manifest {
  readonly version: typeof RUN_FORMAT_VERSION;
  readonly id: string;
  readonly revision: number;
  readonly key: string;
  readonly sealed_at: string;
  readonly software: string;
  /** The first and last sample, in microseconds since 1970; null when the data doesn't say. */
  readonly start_us: number | null;
  readonly end_us: number | null;
  /** Of every other file in the folder. */
  readonly sha256: Readonly<Record<string, string>>;
}

type ContentSummary = Pick<Manifest, 'start_us' | 'end_us' | 'sha256'>;

const json = (value: unknown): string => `${JSON.stringify(value, null, 2)}\n`;

/** Writes all but the manifest, which has to wait for the run's id. */
export async function writeContent(folder: string, content: RunContent): Promise<ContentSummary> {
  const { recording } = content;
  const layout = layoutOf(recording);
  const hashes: Record<string, string> = {};
  for (const [file, text] of [
    [FILES.bench, content.benchText],
    [FILES.details, json(content.details)],
    [FILES.result, json(content.result)],
    [FILES.recording, json(layout)],
  ]) {
    hashes[file] = await writeSynced(join(folder, file), [text]);
  }
  for (const table of layout.tables) {
    const gzip = createGzip({ level: constants.Z_BEST_SPEED, chunkSize: 256 * 1024 });
    hashes[table.file] = await pipeline(csvChunks(recording, table), gzip, (zipped) =>
      writeSynced(join(folder, table.file), zipped),
    );
  }
  const { start, end } = spanOf(recording);
  const at = (seconds: number) => (recording.startUs === null ? null : recording.startUs + Math.round(seconds * 1e6));
  return { start_us: at(start), end_us: at(end), sha256: hashes };
}

export function writeManifest(folder: string, manifest: Omit<Manifest, 'version'>): void {
  const text = json({ version: RUN_FORMAT_VERSION, ...manifest });
  writeFileSync(join(folder, FILES.manifest), text, { flag: 'wx', mode: 0o444, flush: true });
  syncFolder(folder);
}

const damaged = (path: string, problem: string) => new InputError(`${path}: ${problem}; restore it from a backup`);

function readBytes(path: string): Buffer {
  try {
    return readFileSync(path);
  } catch (error) {
    throw (error as NodeJS.ErrnoException).code === 'ENOENT' ? damaged(path, 'is missing') : error;
  }
}

/** A sealed revision on disk. Whatever is read from it is checked against its manifest. */
export class RunFolder {
  static open(path: string): RunFolder {
    const file = join(path, FILES.manifest);
    const bytes = readBytes(file);
    let manifest: Manifest | null;
    try {
      manifest = JSON.parse(bytes.toString());
    } catch {
      throw damaged(file, 'is not JSON');
    }
    if (manifest?.version !== RUN_FORMAT_VERSION) {
      throw new InputError(
        `${file} has format ${manifest?.version}, and this benchcert reads ${RUN_FORMAT_VERSION}; upgrade benchcert`,
      );
    }
    return new RunFolder(path, manifest, sha256(bytes));
  }

  private constructor(
    readonly path: string,
    readonly manifest: Manifest,
    readonly manifestSha256: string,
  ) {}

  benchText(): string {
    return this.read(FILES.bench).toString();
  }

  details(): RunDetails {
    return JSON.parse(this.read(FILES.details).toString());
  }

  result(): Result {
    return JSON.parse(this.read(FILES.result).toString());
  }

  layout(): RecordingLayout {
    return JSON.parse(this.read(FILES.recording).toString());
  }

  recording(): Recording {
    return readRecording(this.layout(), (file) => this.read(file));
  }

  private read(file: string): Buffer {
    const path = join(this.path, file);
    const bytes = readBytes(path);
    if (sha256(bytes) !== this.manifest.sha256[file]) throw damaged(path, 'has changed since it was sealed');
    return bytes;
  }
}
