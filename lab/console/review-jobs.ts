import { changesBetween } from '../../analysis/history/changes.js';
import { channelsOf, inSteps, underCursors, wholeReadingOf } from '../../analysis/plots/channels.js';
import { idOf } from '../../archive/ledger/history.js';
import type { Archive } from '../../archive/runs/runs.js';
import { InputError, messageOf } from '../../core/errors.js';
import { markFlags } from '../../core/run/mark-text.js';
import type { Site } from '../../core/site/site.js';
import type * as Review from '../../dashboards/console/api/review.js';
import type { WindowQuery } from '../../dashboards/console/api.js';
import { Refusal } from '../../dashboards/console/server/backend.js';
import { amendRun } from '../documents/amend.js';
import { voidRun } from '../documents/void.js';
import { correct } from '../history/correct.js';
import { findSeal, withArchive } from '../history/sealed-run.js';
import type { CorrectionOptions } from '../input/correction.js';
import type { Notify } from '../notify.js';
import { type HeldRun, heldRuns } from './held-runs.js';
import { windowed } from './plot-data.js';

function sealNamed(archive: Archive, name: string) {
  try {
    return findSeal(archive, name);
  } catch (error) {
    throw error instanceof InputError ? new Refusal(404, error.message) : error;
  }
}

/** The revision's full name. Nobody may change a run on the strength of a page that is out of date. */
function standing(archive: Archive, name: string): string {
  const { run } = sealNamed(archive, name);
  const [latest, voided] = [findSeal(archive, idOf(run)).run, archive.history().voidOf(idOf(run))];
  if (voided) throw new Refusal(409, `${idOf(run)} is void (${voided.reason}), so it cannot be changed`);
  if (latest !== run) throw new Refusal(409, `${run} is superseded by ${latest}; review that revision first`);
  return run;
}

/** As `amend` takes it, so that the same rules and limits hold. */
function optionsOf({ marks, settings, ...details }: Review.Correction): CorrectionOptions {
  const flagged = (flag: string) => {
    const texts = markFlags(marks).flatMap((one) => (one.startsWith(flag) ? one.slice(flag.length + 1) : []));
    return texts.length > 0 ? texts : undefined;
  };
  const given = Object.entries(details);
  const camel = (name: string) => name.replace(/_(.)/, (_, letter: string) => letter.toUpperCase());
  return {
    ...Object.fromEntries(given.flatMap(([name, value]) => (value === null ? [] : [[camel(name), value]]))),
    clear: [...given.flatMap(([name, value]) => (value === null ? name : [])), ...(settings ? ['settings'] : [])],
    set: Object.entries(settings ?? {}).map(([name, value]) => `${name}=${value}`),
    clearMarks: marks !== undefined,
    mark: flagged('--mark'),
    exclude: flagged('--exclude'),
    window: flagged('--window'),
  };
}

/** Reviewing a run, and amending or voiding it. */
export function reviewJobs(site: Site, notify?: Notify) {
  const channels = new WeakMap<HeldRun, ReturnType<typeof channelsOf>>();
  const opened = (name: string) =>
    withArchive(site.data, (archive) => heldRuns(archive, [archive.runAt(sealNamed(archive, name))])[0]);
  const channelsIn = async (name: string) => {
    const run = await opened(name);
    if (!('recording' in run.data)) throw new InputError(`${run.run.name} is a table of readings, which has no times`);
    const known = channels.get(run) ?? channelsOf(run.data.recording, run.bench, run.result);
    channels.set(run, known);
    return known;
  };
  const revisionOf = (name: string) => withArchive(site.data, (archive) => standing(archive, name));

  return {
    async reviewChannels(name: string, window: WindowQuery): Promise<Review.ChannelsReply> {
      const all = await channelsIn(name);
      const curves = all.curves.map((one) => (one.held ? { ...one, ...inSteps(one, all.to_s) } : one));
      return windowed({ ...all, curves }, window);
    },

    async reviewCursors(name: string, { a, b }: Review.CursorsQuery): Promise<Review.CursorsReply> {
      const channels = (await channelsIn(name)).curves.map((channel) => {
        const { time: _, values: __, ...about } = channel;
        return { ...about, ...underCursors(channel, a, b) };
      });
      return { channels };
    },

    async reviewPreview(name: string, request: Review.PreviewRequest): Promise<Review.PreviewReply> {
      const { display } = site.documents;
      const { lang: language = display.language, units = display.units, ...correction } = request;
      const run = await opened(name);
      const { before, after, unchanged } = correct(run, optionsOf(correction), run.data);
      const reading = 'recording' in run.data && wholeReadingOf(run.data.recording, run.bench, after.result);
      return {
        result: after.result,
        changed: !unchanged,
        changes: changesBetween(before, after, { language, units }),
        reading: reading ? { phases: reading.phases, commands: reading.commands } : null,
      };
    },

    async reviewAmend(name: string, { reason, by, ...correction }: Review.AmendRequest): Promise<Review.AmendReply> {
      const options = { ...optionsOf(correction), reason, by };
      let sealed: string | undefined;
      try {
        const { run, verdict, number } = await amendRun(site, await revisionOf(name), options, notify, (revised) => {
          sealed = revised.run;
        });
        return { run, verdict, number, problem: null };
      } catch (error) {
        if (sealed === undefined) throw error;
        return { run: sealed, verdict: (await opened(sealed)).run.verdict, number: null, problem: messageOf(error) };
      }
    },

    reviewVoid: async (name: string, request: Review.VoidRequest): Promise<Review.VoidReply> =>
      voidRun(site, await revisionOf(name), request, notify),
  };
}
