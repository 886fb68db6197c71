import { z } from 'zod';
import { METHOD_VERSION, parseBench } from '../../analysis/index.js';
import { RUN_FORMAT_VERSION, type RunData } from '../../archive/runs/folder.js';
import { type RecordingLayout, readRecording } from '../../archive/runs/samples.js';
import { sha256 } from '../../archive/storage/durable-files.js';
import { digestOf, joined, type Pieces } from '../../archive/storage/pieces.js';
import type { Bench } from '../../core/bench/bench.js';
import { rawName } from '../../core/bench/conversion.js';
import { discrepanciesOf, discrepancyText } from '../../core/bench/conversion-check.js';
import { during } from '../../core/progress.js';
import type { CitedFile } from '../../core/run/cited-file.js';
import { marksText } from '../../core/run/mark-text.js';
import type { Result } from '../../core/run/result.js';
import { resultOf } from '../history/revise.js';
import { SOFTWARE } from '../package.js';
import type { Audit } from './audit.js';
import type { Seal } from './chain.js';
import { lineDifferences, resultDifferences } from './differences.js';

/** Files by name, wherever they are: on disk, in a bundle or attached to a PDF. */
export interface Files {
  readonly names: readonly string[];
  read(name: string): Buffer | undefined;
  pieces(name: string): Pieces | undefined;
}

export interface Measured {
  readonly data: RunData;
  readonly bench: Bench;
}

export const MANIFEST = 'manifest.json';
/** Two gigabytes in memory. */
const MAX_VALUES = 250e6;

const manifestSchema = z.object({
  id: z.string(),
  revision: z.int(),
  software: z.string(),
  sha256: z.record(z.string(), z.string()),
});
type Manifest = z.infer<typeof manifestSchema>;

export const filesOf = (all: ReadonlyMap<string, Buffer>): Files => ({
  names: [...all.keys()],
  read: (name) => all.get(name),
  pieces: (name) => (all.has(name) ? [all.get(name) as Buffer] : undefined),
});

function piecesOf(files: Files, name: string): Pieces {
  const pieces = files.pieces(name);
  if (!pieces) throw new Error(`${name} is missing`);
  return pieces;
}

const bytesOf = (files: Files, name: string): Buffer => joined(piecesOf(files, name));

export const jsonOf = (files: Files, name: string) => JSON.parse(bytesOf(files, name).toString());

function manifestOf(files: Files): Manifest {
  const given = jsonOf(files, MANIFEST);
  if (given?.version > RUN_FORMAT_VERSION) throw new Error(`it has format ${given.version}; upgrade benchcert`);
  return manifestSchema.parse(given);
}

/**
 * Checks a revision's files against its manifest, and that against the ledger. `soundCopy` finds a file by its hash
 * elsewhere, which lets the altered lines be named. The files in `cited` are known not to be here, and are not checked.
 */
export function checkFiles(
  audit: Audit,
  seal: Seal,
  files: Files,
  place: (name: string) => string,
  { soundCopy, cited = [] }: { soundCopy?(hash: string): Uint8Array | undefined; cited?: readonly CitedFile[] } = {},
): Manifest | undefined {
  function check(name: string, hash: string): boolean | undefined {
    return audit.attempt('file', place(name), 'cannot be read', () => {
      const pieces = files.pieces(name);
      const found = pieces && digestOf(pieces).sha256;
      audit.checked.files++;
      if (!found) audit.problem('file', place(name), 'is missing');
      else if (found !== hash) {
        const copy = soundCopy?.(hash);
        audit.problem('file', place(name), `has changed since ledger entry ${seal.sequence} sealed it`, [
          `SHA-256: sealed ${hash}, now ${found}`,
          ...(copy ? lineDifferences(name, copy, bytesOf(files, name)) : []),
        ]);
      }
      return found !== undefined;
    });
  }
  if (!check(MANIFEST, seal.manifest_sha256)) return undefined;
  const manifest = audit.attempt('file', place(MANIFEST), 'cannot be read', () => manifestOf(files));
  if (!manifest) return undefined;
  const named = `${manifest.id}.${manifest.revision}`;
  if (named !== seal.run) audit.problem('file', place(MANIFEST), `is that of ${named}, not of ${seal.run}`);
  const elsewhere = cited.map(({ name }) => name).filter((name) => !files.names.includes(name));
  for (const [name, hash] of Object.entries(manifest.sha256)) if (!elsewhere.includes(name)) check(name, hash);
  for (const { name, sha256 } of cited) {
    if (manifest.sha256[name] !== sha256)
      audit.problem('file', place(MANIFEST), `does not have the ${name} that the PDF cites`);
  }
  for (const name of files.names) {
    if (name !== MANIFEST && !Object.hasOwn(manifest.sha256, name))
      audit.problem('file', place(name), 'was not sealed with the run');
  }
  return manifest;
}

/** Unlike a RunFolder, this reads altered files too, so that the effect of the alteration shows. */
function dataOf(files: Files, manifest: Manifest): RunData {
  if ('readings.json' in manifest.sha256) {
    const { start_us, findings, columns } = jsonOf(files, 'readings.json');
    return { readings: { startUs: start_us, findings, columns: new Map(Object.entries(columns)) } };
  }
  const layout: RecordingLayout = jsonOf(files, 'recording.json');
  const values = layout.tables.reduce((sum, { rows, channels }) => sum + Math.abs(rows) * (channels.length + 1), 0);
  if (!(values <= MAX_VALUES)) throw new Error('it has more than the limit of 250 million values');
  return { recording: during('reading the samples', () => readRecording(layout, (name) => piecesOf(files, name))) };
}

/** True if values are wrong and the stored Result does not say so. No change of method excuses that. */
function checkValues(
  audit: Audit,
  name: string,
  { data, bench }: Measured,
  stored: Result,
  superseded: boolean,
): boolean {
  if (!('recording' in data)) return false;
  const { channels, simulated } = data.recording;
  for (const [channel, { conversion }] of bench.channels) {
    if (simulated || !channels.has(channel) || channels.has(rawName(channel)) === Boolean(conversion)) continue;
    const why = conversion ? 'the run holds no raw readings of it' : 'that has no conversion for its raw readings';
    audit.notProved.add(`That ${channel} in ${name} was converted as its bench file says: ${why}.`);
  }
  const wrong = discrepanciesOf(data.recording, bench).filter(
    ({ channel }) => !stored.findings.some((one) => one.reason === 'values-off-raw' && one.channel === channel),
  );
  if (wrong.length === 0) return false;
  const details = wrong.map(
    (one) => `at ${one.at.value} s, ${discrepancyText(one, bench)}; ${one.count} values differ`,
  );
  const message = 'its values do not follow from its raw readings and its bench file';
  if (superseded) audit.facts.add(`${name} is superseded, and ${message}.`);
  else audit.problem('result', name, `${message}; "benchcert reanalyse" corrects them`, details);
  return true;
}

/** Analyses the raw data again, and compares that with the stored Result. */
export function recompute(
  audit: Audit,
  name: string,
  files: Files,
  manifest: Manifest,
  superseded = false,
): Measured | undefined {
  const failure = 'its result cannot be recomputed';
  return audit.attempt('result', name, failure, () => {
    const stored = jsonOf(files, 'result.json');
    const data = dataOf(files, manifest);
    const marks = marksText(stored.marks);
    if (marks) audit.facts.add(`${name} was read with an engineer's marks: ${marks}.`);
    const methods = `it was sealed under method ${stored.method}, and this benchcert has method ${METHOD_VERSION}`;
    // An altered result must not pass for an older one.
    const otherMethod =
      stored.method !== METHOD_VERSION && sha256(bytesOf(files, 'result.json')) === manifest.sha256['result.json'];
    const analysed = () => {
      const bench = parseBench(bytesOf(files, 'bench.yaml').toString(), 'bench.yaml');
      return { bench, result: resultOf(data, bench, jsonOf(files, 'details.json')) };
    };
    let today: ReturnType<typeof analysed>;
    try {
      today = analysed();
    } catch (error) {
      if (!otherMethod) throw error;
      audit.notProved.add(`That ${name} gives the same result today: ${methods}, which refuses it (${error}).`);
      return undefined;
    }
    audit.checked.recomputed++;
    if (checkValues(audit, name, { data, bench: today.bench }, stored, superseded)) return { data, bench: today.bench };
    const result = otherMethod ? { ...today.result, method: stored.method } : today.result;
    const differences = resultDifferences(stored, result, manifest.software !== SOFTWARE);
    if (differences.length > 0) {
      const verdict =
        stored.verdict === result.verdict
          ? `stays ${result.verdict}`
          : `would be ${result.verdict}, not ${stored.verdict}`;
      if (otherMethod) audit.methodDifference(name, `${methods}; the verdict ${verdict}`, differences);
      else audit.problem('result', name, 'its data, bench file and details do not give the stored result', differences);
    }
    return { data, bench: today.bench };
  });
}
