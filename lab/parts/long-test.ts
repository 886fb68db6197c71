import { parseBench } from '../../analysis/index.js';
import { type PartContent, type SealedPart, wholeOf } from '../../analysis/parts/whole.js';
import type { History, Seal } from '../../archive/ledger/history.js';
import type { Archive } from '../../archive/runs/runs.js';
import { ifReadable } from '../../archive/runs/shelf.js';
import { InputError, quote } from '../../core/errors.js';
import type { LongTest } from '../../core/parts/long-test.js';

const windowsOf = ({ benchText, result }: PartContent) =>
  parseBench(benchText, 'bench.yaml').procedures.get(result.procedure)?.windows ?? new Map();

/** From these revisions of its parts, wherever `read` finds them. Undefined where none can be read. */
export function longTestOf(
  id: string,
  seals: readonly Seal[],
  history: History,
  read: (seal: Seal) => PartContent | undefined,
): LongTest | undefined {
  const parts = seals.map((seal): SealedPart => {
    const { run, manifest_sha256 } = seal;
    const [first] = history.revisionsOf(run);
    return {
      number: first.part?.number ?? 0,
      last: first.part?.last ?? false,
      run,
      manifest_sha256,
      voided: history.voidOf(run)?.reason ?? null,
      sealed: { run: first.run, manifest_sha256: first.manifest_sha256 },
      read: () => read(seal),
    };
  });
  return wholeOf(id, parts, windowsOf);
}

function contentOf(archive: Archive, seal: Seal): PartContent | undefined {
  return ifReadable(() => {
    const folder = archive.folderAt(seal);
    const { part, campaign } = folder.details();
    const end_s = ((folder.manifest.end_us ?? 0) - (folder.timeZeroUs() ?? 0)) / 1e6;
    return part && { part, campaign, end_s, benchText: folder.benchText(), result: folder.result() };
  });
}

/** The latest revision of each part. */
export function findParts(archive: Archive, id: string): Seal[] {
  archive.checkLedger();
  const seals = archive.history().partsOf(id);
  if (seals.length > 0) return seals;
  throw new InputError(
    `there is no long test ${quote(id)} in ${archive.data}; "show" names the test that a run is part of`,
  );
}

/** The test as the ledger has it now. It reads one part's result at a time, and no samples. */
export function readLongTest(archive: Archive, id: string): LongTest {
  const test = longTestOf(id, findParts(archive, id), archive.history(), (seal) => contentOf(archive, seal));
  if (test) return test;
  throw new InputError(`no part of ${id} can be read; restore their folders from a backup`);
}
