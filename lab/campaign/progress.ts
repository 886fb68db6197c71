import { existsSync, statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { progressOf } from '../../analysis/history/campaign.js';
import { parseTestPlan } from '../../analysis/history/campaign-plan.js';
import { Campaigns } from '../../archive/campaigns.js';
import type { Noting } from '../../archive/ledger/entry.js';
import { Archive, type SealedRun } from '../../archive/runs/runs.js';
import { BENCH_NAME } from '../../core/bench/bench.js';
import { InputError, quote } from '../../core/errors.js';
import type { Absence, CampaignNote, CampaignRun, Progress, StoredPlan } from '../../core/history/campaign.js';
import { didYouMean } from '../../core/near-name.js';
import { runDetailsSchema } from '../../core/run/run.js';
import type { Site } from '../../core/site/site.js';
import { readyToWrite } from '../history/sealed-run.js';
import type { Notify } from '../notify.js';
import { loadBench } from '../site/benches.js';
import { readYamlText } from '../site/yaml-text.js';
import { membersOf } from './members.js';

export interface OpenCampaign {
  readonly stored: StoredPlan | null;
  readonly notes: readonly CampaignNote[];
  /** Oldest first, with every part of a long test. Among `runs`, such a test is one. */
  readonly sealed: SealedRun[];
  readonly runs: readonly CampaignRun[];
  readonly progress: Progress;
}

/** `storePlan`, from a file. */
export function startCampaign(site: Pick<Site, 'data' | 'benches'>, name: string, path: string, notify?: Notify): void {
  const read = () => {
    if (!existsSync(path) || !statSync(path).isFile())
      throw new InputError(`no test plan at ${quote(path)}; check --plan`);
    const text = readYamlText(path);
    const findBench = (bench: string) =>
      loadBench(BENCH_NAME.test(bench) ? bench : resolve(dirname(path), bench), site);
    return { text, plan: parseTestPlan(text, path, findBench) };
  };
  storePlan(site, name, read, notify);
}

/** Stores a plan under a name that has no plan yet, or whose stored copy of that very plan is lost. */
export function storePlan(
  site: Pick<Site, 'data'>,
  name: string,
  read: () => Pick<StoredPlan, 'text' | 'plan'>,
  notify?: Notify,
): void {
  if (!runDetailsSchema.shape.campaign.safeParse(name).success || name.trim() !== name) {
    throw new InputError("a campaign's name takes 1 to 200 characters, with no space at either end");
  }
  const { text, plan } = read();
  const archive = Archive.open(site.data);
  try {
    readyToWrite(archive, notify);
    const [entered] = entriesOf(archive, name, 'plan');
    Campaigns.using(site.data, (campaigns) => campaigns.start(name, plan, text, entered));
  } finally {
    archive.close();
  }
}

const entriesOf = (archive: Archive, name: string, action: Noting['action']) =>
  archive
    .history()
    .recordsOf(name)
    .flatMap((body) => (body.action !== 'abandon' && body.action === action ? body : []));

/** The plan, the members and the notes are the ledger's. It reads results, but no samples. */
export function openCampaign(archive: Archive, name: string): OpenCampaign {
  const { data } = archive;
  // The lock keeps a plan or a note from being in one of the two databases and not yet in the other.
  const { stored, noted, texts } = Campaigns.using(data, (all) =>
    all.locked(() => {
      archive.checkLedger();
      const noted = entriesOf(archive, name, 'note');
      return { stored: all.plan(name, entriesOf(archive, name, 'plan')[0]), noted, texts: all.notes(name, noted) };
    }),
  );
  const { sealed, runs, absences } = membersOf(archive, name);
  if (!stored && runs.length + absences.length === 0) {
    throw new InputError(
      `there is no campaign ${quote(name)} in ${data}; "campaign list" shows those there are${didYouMean(name, archive.history().campaigns())}`,
    );
  }
  const lostNotes = noted
    .filter((_, i) => !texts[i])
    .map(({ by, at }): Absence => ({ kind: 'lost-note', run: null, verdict: null, by, at, reason: '' }));
  const progress = progressOf(name, stored?.plan ?? null, runs, [...absences, ...lostNotes]);
  return { stored, notes: texts.filter((note) => note !== undefined), sealed, runs, progress };
}
