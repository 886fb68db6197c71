import { readFileSync, writeFileSync } from 'node:fs';
import { isDeepStrictEqual } from 'node:util';
import type { Command } from 'commander';
import { changesBetween } from '../../analysis/history/changes.js';
import type { Archive } from '../../archive/runs/runs.js';
import { InputError } from '../../core/errors.js';
import type { Site } from '../../core/site/site.js';
import { DEFAULT_DISPLAY } from '../../core/wording/display.js';
import { announce, checkOut, type DeliveryOptions, deliverIssued } from '../../lab/documents/deliver.js';
import { runSubject } from '../../lab/documents/documents.js';
import { checkedReason, inForce, issue, redraft, saveDraft, signatoryNamed } from '../../lab/documents/issuing.js';
import { type DocumentFlags, documentOptionsFor } from '../../lab/documents/options.js';
import { checkRevisable, resultOf, revise } from '../../lab/history/revise.js';
import { findRun, openRun, withArchive } from '../../lab/history/sealed-run.js';
import { loadSite, type SiteOptions } from '../../lab/site/site.js';
import { jsonOption, parseSettings } from '../options/common.js';
import { addDocumentFlags } from '../options/document.js';
import { addMarkOptions, type MarkOptions, parseMarks, withMarks } from '../options/marks.js';
import { addRunOptions, detailsOf, type RunOptions } from '../options/run.js';
import { addSiteOptions } from '../options/site.js';
import { print, table } from '../output.js';

interface Options extends SiteOptions, DocumentFlags, DeliveryOptions, RunOptions, MarkOptions {
  readonly clearMarks?: boolean;
  readonly reason: string;
  readonly by: string;
}

/** An amendment keeps the language, units and paper of what it replaces, unless told otherwise. */
function formatFlags(format: string | undefined, flags: Options): DocumentFlags {
  const [lang, units, paper] = format?.toLowerCase().split(' ') ?? [];
  return { lang: flags.lang ?? lang, units: flags.units ?? units, paper: flags.paper ?? paper } as DocumentFlags;
}

async function amend(site: Site, archive: Archive, name: string, flags: Options): Promise<void> {
  const before = openRun(archive, findRun(archive, name));
  checkRevisable(before.run);
  const { bench } = before;
  const reason = checkedReason(flags.reason);
  const issued = inForce(runSubject(archive, before.run)).at(-1);
  const by = signatoryNamed(issued ? site.documents.signatories : [], flags.by);
  // All that can be refused is checked before anything is sealed.
  const options = await documentOptionsFor(site, formatFlags(issued?.format, flags), { keepKey: true });
  const out = flags.out && checkOut(archive, flags.out);

  const earlier = { ...before.details, procedure: before.result.procedure };
  const sameProcedure = (flags.procedure ?? before.result.procedure) === before.result.procedure;
  const settings = { ...(sameProcedure && before.details.settings), ...parseSettings(flags.set) };
  const marks = parseMarks(flags, flags.clearMarks ? undefined : earlier.marks);
  const details = withMarks(detailsOf(bench, flags, settings, earlier), marks);
  const sameTest =
    sameProcedure && isDeepStrictEqual(settings, earlier.settings) && isDeepStrictEqual(marks, earlier.marks);
  const unchanged = isDeepStrictEqual(details, earlier);
  if (unchanged && !issued)
    throw new InputError('nothing would change; give what to correct, such as --specimen, --set or --mark');

  const data = archive.folderOf(before.run).data();
  const result = sameTest ? before.result : resultOf(data, bench, details);
  const run = unchanged
    ? before.run
    : await revise(archive, before.run, { data, bench, details, result, reason, by: by.name });
  const changes = changesBetween({ ...before, details: earlier }, { details, result }, DEFAULT_DISPLAY);
  if (!flags.json && !unchanged) {
    print(
      `${run.name} supersedes ${before.run.name}:\n${table(changes.map(({ what, from, to }) => [what, from ?? '–', '→', to ?? '–']))}`,
    );
  }

  const [subject, more] = [runSubject(archive, run), { run: run.name, verdict: run.verdict, changes }];
  if (!unchanged) await redraft(site, archive, before.run.name);
  if (issued) return deliverIssued(archive, await issue(site, archive, subject, { by, reason, options }), flags, more);
  const draft = await saveDraft(archive, subject, options);
  if (out) writeFileSync(out, readFileSync(draft));
  announce(out || draft, null, flags, more);
}

export function register(program: Command): void {
  const command = program
    .command('amend <run>')
    .description('correct a run in a new revision, and replace its issued certificate with an amendment')
    .requiredOption('--reason <text>', 'why it is amended')
    .requiredOption('--by <name>', 'who amends it, and authorises the amendment')
    .option(
      '--clear-marks',
      "drop the run's marks; without it, --mark, --exclude and --window each replace only their own",
    )
    .option('--out <file>', 'where to write a copy')
    .addOption(jsonOption());
  addSiteOptions(addDocumentFlags(addRunOptions(addMarkOptions(command)))).action((run: string, options: Options) => {
    const site = loadSite(options);
    return withArchive(site.data, (archive) => amend(site, archive, run, options));
  });
}
