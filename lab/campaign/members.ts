import { idOf, type Member, type Seal } from '../../archive/ledger/history.js';
import type { Archive, SealedRun } from '../../archive/runs/runs.js';
import { ifReadable } from '../../archive/runs/shelf.js';
import { InputError, quote } from '../../core/errors.js';
import type { Absence, CampaignRun, Deed } from '../../core/history/campaign.js';
import { groupBy } from '../../core/run/selection.js';
import { isoTime } from '../../core/time.js';
import { readLongTest } from '../parts/long-test.js';

export interface Members {
  /** Oldest first, with every part of a long test. Among `runs`, such a test is one. */
  readonly sealed: SealedRun[];
  readonly runs: readonly CampaignRun[];
  readonly absences: readonly Absence[];
}

const deedOf = ({ by, at, reason = '' }: { by: string; at: string; reason?: string }): Deed => ({ by, at, reason });

/** A run that cannot be read may be the stop that failed. */
const unreadable = ({ run }: Seal, how: string, campaign: string) =>
  new InputError(
    `${run} cannot be read, and ${how} a run of campaign ${quote(campaign)}; restore its folder from a backup. ` +
      `If it is lost for good, "benchcert void ${idOf(run)}" puts that on record`,
  );

function standingOf(archive: Archive, run: SealedRun, { earlier, moved }: Member): Omit<CampaignRun, 'result'> {
  const history = archive.history();
  const failed = earlier.findLast((seal) => (seal.verdict ?? archive.get(seal.run)?.verdict) === 'fail');
  const amended = failed && history.successorOf(failed.run);
  return {
    id: run.id,
    revision: run.revision,
    manifest_sha256: run.manifestSha256,
    at: isoTime(run.startUs) ?? run.sealedAt,
    voided: moved ? null : run.voided,
    moved: moved && { ...deedOf(moved), to: history.campaignOf(moved) ?? null },
    failedBefore: amended && deedOf(amended),
  };
}

/** A long test counts once, by the verdict of all its parts. It has left the campaign only if all of them have. */
function asOneRun(archive: Archive, id: string, parts: readonly Omit<CampaignRun, 'result'>[]): CampaignRun {
  const { voided, result } = readLongTest(archive, id);
  const moved = parts.every((part) => part.moved) ? parts[0].moved : undefined;
  return {
    ...parts[parts.length - 1],
    id,
    parts: parts.map((part) => part.id),
    at: parts[0].at,
    voided: moved ? null : voided,
    moved,
    failedBefore: parts.find((part) => part.failedBefore)?.failedBefore,
    result,
  };
}

/** A file that is imported again while its first run is lost would count twice once that run is restored. */
function checkNoneTwice(archive: Archive, runs: readonly CampaignRun[]): void {
  const seen = new Map<string, string>();
  for (const { id, parts, voided, moved } of runs) {
    const [first] = archive.history().revisionsOf(parts?.[0] ?? id);
    const key = voided === null && !moved && ifReadable(() => archive.folderAt(first).manifest.key);
    if (key && seen.has(key))
      throw new InputError(`${seen.get(key)} and ${id} hold the same recording; void one of them`);
    if (key) seen.set(key, id);
  }
}

/** Every run that the ledger has ever had in a campaign. It refuses if one that counts, or may, cannot be read. */
export function membersOf(archive: Archive, campaign: string): Members {
  const history = archive.history();
  const [stray] = history.strayRuns(campaign);
  if (stray) throw unreadable(stray, 'may be', campaign);
  const [sealed, absences]: [SealedRun[], Absence[]] = [[], []];
  const found: { run: SealedRun; member: Member }[] = [];
  for (const member of history.membersOf(campaign)) {
    const { seal } = member;
    const [run, out] = [archive.get(seal.run), member.moved ?? member.voided];
    if (run) {
      sealed.push(run);
      found.push({ run, member });
    } else if (out)
      absences.push({ kind: 'lost-run', run: idOf(seal.run), verdict: seal.verdict ?? null, ...deedOf(out) });
    else throw unreadable(seal, 'is', campaign);
  }
  const runs = groupBy(found, ({ run, member }) => member.seal.part?.test ?? run.id).map((alike): CampaignRun => {
    const [{ run, member }] = alike;
    const standings = alike.map((one) => standingOf(archive, one.run, one.member));
    const test = member.seal.part?.test;
    return test ? asOneRun(archive, test, standings) : { ...standings[0], result: archive.folderOf(run).result() };
  });
  checkNoneTwice(archive, runs);
  for (const body of history.recordsOf(campaign)) {
    if (body.action === 'abandon') absences.push({ kind: 'abandoned-run', run: null, verdict: null, ...deedOf(body) });
  }
  return { sealed, runs, absences };
}
