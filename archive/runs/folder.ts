import { createHash } from 'node:crypto';
import { createReadStream, readFileSync, writeFileSync } from 'node:fs';
import { extname, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { constants, createGzip } from 'node:zlib';
import { InputError } from '../../core/errors.js';
import { during } from '../../core/progress.js';
import { hasMarks } from '../../core/run/marks.js';
import type { Readings } from '../../core/run/readings.js';
import { type Recording, spanOf } from '../../core/run/recording.js';
import type { Result } from '../../core/run/result.js';
import type { RunDetails } from '../../core/run/run.js';
import { sha256, syncFolder, writeSynced } from '../storage/durable-files.js';
import { type Pieces, passingPiecesOf, piecesOf } from '../storage/pieces.js';
import { csvChunks, layoutOf, type RecordingLayout, readRecording } from './samples.js';

/**
 * Format 2 is format 1 with marks among the details. A release that knows no marks would ignore them and judge the run
 * otherwise, so it must refuse that run. A run with no marks is still written in format 1, which every release reads.
 * Format 3 is a part of a long test, marked or not. A release that knows no parts would judge it as a whole run.
 */
const FORMATS = { plain: 1, marked: 2, part: 3 } as const;
export const RUN_FORMAT_VERSION = FORMATS.part;

const FILES = {
  manifest: 'manifest.json',
  bench: 'bench.yaml',
  details: 'details.json',
  result: 'result.json',
  recording: 'recording.json',
  readings: 'readings.json',
} as const;

/** What was measured. */
export type RunData = { readonly recording: Recording } | { readonly readings: Readings };

/** Where a run came from that benchcert did not record. */
export interface Imported {
  /** For people: the file's name, or the server and database. It is users' text. */
  readonly from: string;
  /** When it was imported, in ISO 8601. */
  readonly at: string;
  /** Of the original file, which the run's folder holds under the name `file`. */
  readonly sha256?: string;
  readonly file?: string;
}

const ORIGINAL = /^(original(\.[a-z0-9]{1,8})?|mapping\.json)$/;
export const MAPPING_FILE = 'mapping.json';

/** The two kinds of file that grow with a recording. */
export const isSamplesFile = (name: string): boolean => /^samples-\d+\.csv\.gz$/.test(name);
export const isOriginalFile = (name: string): boolean => ORIGINAL.test(name) && name !== MAPPING_FILE;

/** What a user's file is called in a run's folder. Of its own name, only a plain extension is kept. */
export function originalName(path: string): string {
  const name = `original${extname(path).toLowerCase()}`;
  return ORIGINAL.test(name) ? name : 'original';
}

/** A file to keep with a run: its bytes, or where they are and the hash that they must have. */
export type Original = Uint8Array | { readonly path: string; readonly sha256: string };

/** What every revision of an imported run keeps. */
export interface Carried {
  readonly imported?: Imported;
  /** By `originalName` or MAPPING_FILE. */
  readonly originals?: ReadonlyMap<string, Original>;
}

/** What a sealed run holds. */
export type RunContent = RunData &
  Carried & {
    /** The bench file as it was. */
    readonly benchText: string;
    readonly details: RunDetails;
    readonly result: Result;
  };

/** Names a run's revision and fixes its content. Its own hash therefore stands for the whole folder. */
export interface Manifest {
  readonly version: (typeof FORMATS)[keyof typeof FORMATS];
  readonly id: string;
  readonly revision: number;
  readonly key: string;
  readonly sealed_at: string;
  readonly software: string;
  /** For a later revision: the name of the one before, and why it was made. */
  readonly replaces?: string;
  readonly reason?: string;
  readonly imported?: Imported;
  /** The first and last sample, in microseconds since 1970; null when the data doesn't say. */
  readonly start_us: number | null;
  readonly end_us: number | null;
  /** Of every other file in the folder. */
  readonly sha256: Readonly<Record<string, string>>;
}

type ContentSummary = Pick<Manifest, 'imported' | 'start_us' | 'end_us' | 'sha256'>;

const json = (value: unknown): string => `${JSON.stringify(value, null, 2)}\n`;

async function writeRecording(folder: string, recording: Recording): Promise<ContentSummary> {
  const layout = layoutOf(recording);
  const hashes: Record<string, string> = {
    [FILES.recording]: await writeSynced(join(folder, FILES.recording), [json(layout)]),
  };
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

async function writeReadings(folder: string, { startUs, columns, findings }: Readings): Promise<ContentSummary> {
  const text = json({ start_us: startUs, findings, columns: Object.fromEntries(columns) });
  return {
    start_us: startUs,
    end_us: startUs,
    sha256: { [FILES.readings]: await writeSynced(join(folder, FILES.readings), [text]) },
  };
}

async function writeOriginal(folder: string, name: string, original: Original): Promise<string> {
  if (!ORIGINAL.test(name)) throw new Error(`${name} is no name for an original`);
  if (original instanceof Uint8Array) return writeSynced(join(folder, name), [original]);
  const hash = await writeSynced(join(folder, name), createReadStream(original.path));
  if (hash === original.sha256) return hash;
  throw new InputError(`${original.path}: has changed since it was read or sealed, so nothing new was sealed`);
}

/** Writes all but the manifest, which has to wait for the run's id. */
export async function writeContent(folder: string, content: RunContent): Promise<ContentSummary> {
  const hashes: Record<string, string> = {};
  for (const [file, text] of [
    [FILES.bench, content.benchText],
    [FILES.details, json(content.details)],
    [FILES.result, json(content.result)],
  ]) {
    hashes[file] = await writeSynced(join(folder, file), [text]);
  }
  for (const [name, original] of content.originals ?? []) hashes[name] = await writeOriginal(folder, name, original);
  const data = await ('recording' in content
    ? writeRecording(folder, content.recording)
    : writeReadings(folder, content.readings));
  return { imported: content.imported, ...data, sha256: { ...hashes, ...data.sha256 } };
}

/** The oldest format that can hold a run. */
export const formatFor = ({ marks, part }: RunDetails): Manifest['version'] =>
  FORMATS[part ? 'part' : hasMarks(marks) ? 'marked' : 'plain'];

/** Gives the manifest's hash. */
export function writeManifest(folder: string, manifest: Manifest): string {
  const text = json(manifest);
  writeFileSync(join(folder, FILES.manifest), text, { flag: 'wx', mode: 0o444, flush: true });
  syncFolder(folder);
  return sha256(text);
}

const damaged = (path: string, problem: string) => new InputError(`${path}: ${problem}; restore it from a backup`);

const explained = (path: string, error: unknown) =>
  (error as NodeJS.ErrnoException).code === 'ENOENT' ? damaged(path, 'is missing') : error;

function readBytes(path: string): Buffer {
  try {
    return readFileSync(path);
  } catch (error) {
    throw explained(path, error);
  }
}

/** A sealed revision on disk. Whatever is read from it is checked against its manifest. */
export class RunFolder {
  static open(path: string, sealedSha256?: string): RunFolder {
    const file = join(path, FILES.manifest);
    const bytes = readBytes(file);
    if (sealedSha256 && sha256(bytes) !== sealedSha256) throw damaged(file, 'has changed since it was sealed');
    let manifest: Manifest | null;
    try {
      manifest = JSON.parse(bytes.toString());
    } catch {
      throw damaged(file, 'is not JSON');
    }
    if (!manifest || !Object.values(FORMATS).includes(manifest.version)) {
      throw new InputError(
        `${file} has format ${manifest?.version}, and this benchcert reads up to ${RUN_FORMAT_VERSION}; upgrade benchcert`,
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
    const layout = this.layout();
    try {
      return during('reading the samples', () => readRecording(layout, (file) => this.pieces(file)));
    } catch (error) {
      // A changed file may fail to unpack before its end, where its hash would have told.
      for (const { file } of layout.tables) this.check(file);
      throw error;
    }
  }

  /** How many numbers its samples are in memory, times included. */
  valueCount(): number {
    const tables = FILES.readings in this.manifest.sha256 ? [] : this.layout().tables;
    return tables.reduce((sum, { rows, channels }) => sum + rows * (channels.length + 1), 0);
  }

  data(): RunData {
    if (!(FILES.readings in this.manifest.sha256)) return { recording: this.recording() };
    const { start_us, findings, columns } = JSON.parse(this.read(FILES.readings).toString());
    return { readings: { startUs: start_us, findings, columns: new Map(Object.entries(columns)) } };
  }

  /** How an imported run's data was read. Its shape is the importer's. */
  mapping<T>(): T | undefined {
    return MAPPING_FILE in this.manifest.sha256 ? JSON.parse(this.read(MAPPING_FILE).toString()) : undefined;
  }

  /** Spread it into a later revision. The files are checked against this manifest as they are copied. */
  carried(): Carried {
    const originals = Object.entries(this.manifest.sha256)
      .filter(([name]) => ORIGINAL.test(name))
      .map(([name, sha256]) => [name, { path: join(this.path, name), sha256 }] as const);
    return { imported: this.manifest.imported, originals: new Map(originals) };
  }

  /** When time zero was, in microseconds since 1970. */
  timeZeroUs(): number | null {
    return FILES.readings in this.manifest.sha256 ? this.manifest.start_us : this.layout().start_us;
  }

  /** Of every file, the manifest first. */
  get names(): string[] {
    return [FILES.manifest, ...Object.keys(this.manifest.sha256)];
  }

  /** A file that has changed is refused after its last piece. */
  *pieces(file: string, read: (path: string) => Pieces = piecesOf): Generator<Uint8Array> {
    const [path, hash] = [join(this.path, file), createHash('sha256')];
    try {
      for (const piece of read(path)) {
        hash.update(piece);
        yield piece;
      }
    } catch (error) {
      throw explained(path, error);
    }
    this.confirm(file, hash.digest('hex'));
  }

  /** Refuses a file that is not as it was sealed, without holding it in memory. */
  check(file: string): { bytes: number; sha256: string } {
    let bytes = 0;
    for (const { length } of this.pieces(file, passingPiecesOf)) bytes += length;
    return { bytes, sha256: this.sealedHashOf(file) };
  }

  read(file: string): Buffer {
    const path = join(this.path, file);
    const bytes = readBytes(path);
    this.confirm(file, sha256(bytes));
    return bytes;
  }

  private sealedHashOf(file: string): string {
    return file === FILES.manifest ? this.manifestSha256 : this.manifest.sha256[file];
  }

  private confirm(file: string, hash: string): void {
    if (hash !== this.sealedHashOf(file)) throw damaged(join(this.path, file), 'has changed since it was sealed');
  }
}
