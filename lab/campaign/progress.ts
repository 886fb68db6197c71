import { existsSync, statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { progressOf } from '../../analysis/history/campaign.js';
import { parseTestPlan } from '../../analysis/history/campaign-plan.js';
import { Campaigns } from '../../archive/campaigns.js';
import { bodyOf } from '../../archive/ledger/ledger.js';
import { idOf } from '../../archive/runs/run-index.js';
import type { Archive, SealedRun } from '../../archive/runs/runs.js';
import { BENCH_NAME } from '../../core/bench/bench.js';
import { InputError, quote } from '../../core/errors.js';
import type { CampaignNote, CampaignRun, Progress, StoredPlan } from '../../core/history/campaign.js';
import { runDetailsSchema } from '../../core/run/run.js';
import type { Site } from '../../core/site/site.js';
import { isoTime } from '../../core/time.js';
import { loadBench } from '../site/benches.js';
import { readYamlText } from '../site/yaml-text.js';

export interface OpenCampaign {
  readonly stored: StoredPlan | null;
  readonly notes: readonly CampaignNote[];
  /** Oldest first, and in the same order as `runs`. */
  readonly sealed: SealedRun[];
  readonly runs: readonly CampaignRun[];
  readonly progress: Progress;
}

/** Stores a plan file under a name that has no plan yet. */
export function startCampaign(site: Pick<Site, 'data' | 'benches'>, name: string, path: string): void {
  if (!runDetailsSchema.shape.campaign.safeParse(name).success || name.trim() !== name) {
    throw new InputError("a campaign's name takes 1 to 200 characters, with no space at either end");
  }
  if (!existsSync(path) || !statSync(path).isFile())
    throw new InputError(`no test plan at ${quote(path)}; check --plan`);
  const text = readYamlText(path);
  const plan = parseTestPlan(text, path, (bench) =>
    loadBench(BENCH_NAME.test(bench) ? bench : resolve(dirname(path), bench), site),
  );
  Campaigns.using(site.data, (campaigns) => campaigns.start(name, plan, text));
}

/** Those with a plan, oldest first, then those that only runs name. */
export function campaignNames(archive: Archive, data: string): string[] {
  const planned = Campaigns.using(data, (campaigns) => campaigns.names());
  return [...new Set([...planned, ...archive.find().flatMap(({ campaign }) => campaign ?? [])])];
}

/**
 * The index passes over a run that it cannot read, and that may be the stop that failed. Where nothing tells its
 * campaign any more, it is taken to be of any that was under way when it was sealed.
 */
function checkNoneLost(archive: Archive, name: string, stored: StoredPlan | null, sealed: readonly SealedRun[]): void {
  const entriesOf = (id: string) =>
    archive.search.entriesOf(id).flatMap((sequence) => {
      const entry = archive.ledger.get(sequence);
      return (entry && bodyOf(entry)) ?? [];
    });
  const firstSealed = (id: string | undefined) => (id && entriesOf(id)[0]?.at) || '';

  for (const id of new Set(archive.search.unreadable().map(idOf))) {
    const [earlier, entries] = [archive.get(id), entriesOf(id)];
    const latest = entries.findLast((body) => body.action === 'seal');
    const voided = entries.some((body) => body.action === 'void' && body.run === id);
    if (!latest || voided || earlier?.supersededBy === null) continue;
    let belongs: boolean;
    try {
      belongs =
        archive.folderOf({ name: latest.run, manifestSha256: latest.manifest_sha256 }).details().campaign === name;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const at = firstSealed(id);
      const begun = [stored?.stored_at, firstSealed(sealed[0]?.id)].some((since) => since && since <= at);
      belongs = earlier ? earlier.campaign === name : begun && at <= firstSealed(sealed.at(-1)?.id);
    }
    if (!belongs) continue;
    throw new InputError(
      `${latest.run} cannot be read, and may be a run of campaign ${quote(name)}; restore its folder from a backup, ` +
        'then delete runs.db while benchcert is stopped',
    );
  }
}

/** Reads results, but no samples. */
export function openCampaign(archive: Archive, data: string, name: string): OpenCampaign {
  const { stored, notes } = Campaigns.using(data, (all) => ({ stored: all.plan(name), notes: all.notes(name) }));
  const sealed = archive.find({ campaign: name });
  checkNoneLost(archive, name, stored, sealed);
  if (!stored && sealed.length === 0) {
    throw new InputError(`there is no campaign ${quote(name)} in ${data}; "campaign list" shows those there are`);
  }
  const runs = sealed.map(
    (run): CampaignRun => ({
      id: run.id,
      revision: run.revision,
      manifest_sha256: run.manifestSha256,
      at: isoTime(run.startUs) ?? run.sealedAt,
      voided: run.voided,
      result: archive.folderOf(run).result(),
    }),
  );
  return { stored, notes, sealed, runs, progress: progressOf(name, stored?.plan ?? null, runs) };
}
