import { idOf, type Member, type Seal } from '../../archive/ledger/history.js';
import type { Archive, SealedRun } from '../../archive/runs/runs.js';
import { ifReadable } from '../../archive/runs/shelf.js';
import { InputError, quote } from '../../core/errors.js';
import type { Absence, CampaignRun, Deed } from '../../core/history/campaign.js';
import { isoTime } from '../../core/time.js';

export interface Members {
  /** Oldest first, and in the same order as `runs`. */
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

function campaignRun(archive: Archive, run: SealedRun, { earlier, moved }: Member): CampaignRun {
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
    result: archive.folderOf(run).result(),
  };
}

/** A file that is imported again while its first run is lost would count twice once that run is restored. */
function checkNoneTwice(archive: Archive, runs: readonly CampaignRun[]): void {
  const seen = new Map<string, string>();
  for (const { id, voided, moved } of runs) {
    const [first] = archive.history().revisionsOf(id);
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
  const [sealed, runs, absences]: [SealedRun[], CampaignRun[], Absence[]] = [[], [], []];
  for (const member of history.membersOf(campaign)) {
    const { seal } = member;
    const [run, out] = [archive.get(seal.run), member.moved ?? member.voided];
    if (run) {
      sealed.push(run);
      runs.push(campaignRun(archive, run, member));
    } else if (out)
      absences.push({ kind: 'lost-run', run: idOf(seal.run), verdict: seal.verdict ?? null, ...deedOf(out) });
    else throw unreadable(seal, 'is', campaign);
  }
  checkNoneTwice(archive, runs);
  for (const body of history.recordsOf(campaign)) {
    if (body.action === 'abandon') absences.push({ kind: 'abandoned-run', run: null, verdict: null, ...deedOf(body) });
  }
  return { sealed, runs, absences };
}
