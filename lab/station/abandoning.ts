import { analyse } from '../../analysis/index.js';
import { ifReadable } from '../../archive/journal/damage.js';
import type { Journal } from '../../archive/journal/journal.js';
import type { Abandonment, RunOutcome } from '../../archive/journal/windows.js';
import { bodyOf } from '../../archive/ledger/ledger.js';
import type { Archive } from '../../archive/runs/runs.js';
import { InputError, messageOf } from '../../core/errors.js';
import type { Site } from '../../core/site/site.js';
import type { FinishRun, ReadyRun } from '../../ingest/recorder/recorder.js';
import { recordingOf } from '../../ingest/recorder/runs/recording.js';
import type { Notify } from '../notify.js';

/** It brings the PDF library and its fonts, which the thread that takes samples seldom needs. */
const issuing = () => import('../documents/issuing.js');

export interface AbandoningOptions {
  readonly archive: Archive;
  readonly journal: Journal;
  readonly site: Site;
  readonly log: Notify;
}

/** Only what is wrong with the run itself counts. Trouble with a disk passes, and the run is sealed then. */
function whyUnsealable(journal: Journal, { window, bench }: ReadyRun, analysing: boolean): string | undefined {
  const recording = ifReadable(() => recordingOf(journal, window, bench));
  if (!recording) return undefined;
  if (recording.channels.size === 0) return 'no sample of it had reached the recorder';
  try {
    if (analysing) analyse(recording, bench, { ...window.details, part: window.part ?? undefined });
    return undefined;
  } catch (error) {
    return `its samples could not be analysed: ${messageOf(error)}`;
  }
}

/** Enters it once, however often a crash has the step repeated. */
function enterUnsealed(archive: Archive, { window }: ReadyRun, { reason, by }: Abandonment, why: string): RunOutcome {
  const { bench, details, openedUs, startUs } = window;
  const opened_at = new Date((openedUs ?? startUs) / 1000).toISOString();
  const entered = archive.ledger
    .after(0)
    .map(bodyOf)
    .some((body) => body?.action === 'abandon' && body.bench === bench && body.opened_at === opened_at);
  if (!entered)
    archive.abandon({ bench, campaign: details.campaign ?? null, opened_at, reason: `${reason} (${why})` }, by);
  return { id: '', verdict: 'invalid', certificate: null, abandoned: true };
}

/** A request can come from any machine, so it is held to the recorder's own rules for voiding. */
async function allowed(
  { site, log }: AbandoningOptions,
  { reason, by }: Abandonment,
): Promise<Abandonment | undefined> {
  const { checkedReason, signatoryNamed } = await issuing();
  try {
    return { reason: checkedReason(reason), by: signatoryNamed(site.documents.signatories, by).name };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    log(`the run is not abandoned, and is sealed as it stands: ${error.message}`);
    return undefined;
  }
}

/** Finishes an abandoned run like any other and then voids it, so that its verdict stays on the record. */
export function withAbandoning(options: AbandoningOptions, finish: FinishRun): FinishRun {
  const { archive, journal, site, log } = options;
  return async (ready) => {
    const { key, abandonment: asked } = ready.window;
    const abandonment = asked && (await allowed(options, asked));
    if (!abandonment) return finish(ready);
    const unsealed = (analysing: boolean) => {
      const why = archive.withKey(key) ? undefined : whyUnsealable(journal, ready, analysing);
      return why === undefined ? undefined : enterUnsealed(archive, ready, abandonment, why);
    };
    const outcome =
      unsealed(false) ??
      (await finish(ready).catch((error) => {
        const entered = unsealed(true);
        if (!entered) throw error;
        return entered;
      }));
    // Of a long test, it is the last part that is voided.
    if (outcome.abandoned || ('handover' in outcome && outcome.handover)) return outcome;
    if (!archive.get(outcome.id)?.voided) {
      archive.void({ run: outcome.id, reason: `Abandoned: ${abandonment.reason}` }, abandonment.by);
    }
    await (await issuing()).redraft(site, archive, outcome.id, log);
    return { ...outcome, abandoned: true };
  };
}
