import { type BlockProgress, type CampaignVerdict, wasMade, weighs } from '../../core/history/campaign.js';
import type { Part } from '../../core/history/test-plan.js';
import type { Check, Limits } from '../../core/run/result.js';
import { isWholeCheck } from '../../core/run/selection.js';
import type { Laboratory } from '../../core/site/laboratory.js';
import { formatLimits } from '../../core/wording/display.js';
import { textIn } from '../../core/wording/language.js';
import { directed, labelIn } from '../../core/wording/terms.js';
import { wholeRecordingText } from '../../core/wording/verdict-text.js';
import type { Provenance } from '../document.js';
import { drawPanel } from '../layout/panel.js';
import { unbroken } from '../layout/sheet.js';
import { COLOUR, STRONG } from '../layout/style.js';
import { type Column, drawFields, drawTable, stated } from '../layout/table.js';
import { ABSENT, VERDICT_COLOUR } from '../page.js';
import {
  blockName,
  checkedValue,
  deedText,
  distinct,
  groupBy,
  isMarked,
  isValid,
  isWithdrawn,
  PLAIN,
  type Report,
  type Row,
  small,
  stopList,
  unitOf,
} from './report.js';

const COLOURS: Readonly<Record<CampaignVerdict, string>> = { ...VERDICT_COLOUR, incomplete: COLOUR.ink };
const MOST_NAMES = 6;

/** The verdict in words, and every kind of stop that a reader should know of. */
export function drawCampaignVerdict(report: Report, { importedRuns }: Provenance = {}): void {
  const { sheet, words, rows, stored, progress } = report;
  const { plan, verdict } = progress;
  const { reason } = words;
  const about = (say: (stops: string) => string, which: (row: Row) => boolean) => {
    const found = rows.filter(which);
    return found.length > 0 ? [say(words.stops(stopList(report, found), found.length))] : [];
  };
  const withRuns = (say: (stops: string) => string, which: (row: Row) => boolean) =>
    about(
      (stops) =>
        say(
          `${stops} (${listed(
            report,
            rows.filter(which).map(({ run }) => run),
          )})`,
        ),
      which,
    );
  drawPanel(sheet, {
    label: words.verdictLabel,
    word: words.verdict[verdict],
    colour: COLOURS[verdict],
    meaning: words.meaning[verdict],
    reasons: [
      plan ? reason.done(progress.done, progress.planned) : reason.logged(rows.length),
      ...about(reason.failed, (row) => isValid(row) && row.verdict === 'fail'),
      ...about(reason.inconclusive, (row) => isValid(row) && row.verdict === 'inconclusive'),
      ...withRuns(reason.failedWithdrawn, (row) => isWithdrawn(row) && row.verdict === 'fail'),
      ...withRuns(reason.failedBefore, ({ failed_before }) => failed_before !== undefined),
      ...about(reason.notCounted, (row) => !isValid(row) && row.standing !== 'moved'),
      ...about(reason.moved, ({ standing }) => standing === 'moved'),
      ...progress.absences.map((absence) =>
        words.absence[absence.kind](
          deedText(report, absence),
          absence.run ?? '',
          words.outcome[absence.verdict ?? 'unknown'],
        ),
      ),
      ...about(reason.unplanned, ({ standing }) => plan !== null && standing === 'unplanned'),
      ...about(reason.marked, isMarked),
      ...about(reason.outOfOrder, ({ out_of_order }) => out_of_order),
      ...about(reason.latePlan, ({ from }) => stored !== null && from.at < stored.stored_at),
      ...about(reason.imported, ({ from }) => importedRuns?.has(`${from.id}.${from.revision}`) ?? false),
      ...(plan?.example ? [reason.example] : []),
    ],
  });
}

/** The distinct names, or undefined for none. */
export function listed({ words }: Report, names: readonly (string | undefined)[]): string | undefined {
  const all = distinct(names).filter((name) => name !== '');
  const rest = all.length > MOST_NAMES ? ` ${words.more(all.length - MOST_NAMES)}` : '';
  return all.length > 0 ? all.slice(0, MOST_NAMES).join('; ') + rest : undefined;
}

export function drawTest(report: Report, issuedAt: Date, laboratory?: Laboratory): void {
  const { sheet, words, runs, progress, display } = report;
  const { plan } = progress;
  const { field } = words;
  const days = runs.map(({ at }) => at.slice(0, 10)).sort();
  const items = runs.map(({ details }) =>
    distinct([details.specimen, details.part_number, details.serial_number]).join(', '),
  );
  const benches = [plan?.bench, ...runs.map(({ result }) => result.bench)].map(
    (bench) =>
      bench && (bench.title === bench.name ? bench.name : `${textIn(bench.title, display.language)} (${bench.name})`),
  );
  const customers = [plan?.customer, ...runs.map(({ details }) => details.customer)];
  const fields = stated([
    [field.campaign, progress.name],
    [field.plan, plan ? textIn(plan.title, display.language) : undefined],
    [field.source, plan?.source && textIn(plan.source, display.language)],
    [field.customer, listed(report, customers) ?? words.notStated],
    [field.items, listed(report, items) ?? (Object.keys(plan?.parts ?? {}).length > 0 ? undefined : words.notStated)],
    [field.bench, listed(report, benches)],
    [field.place, laboratory?.place],
    [field.dates, distinct([days.at(0), days.at(-1)]).join(' – ') || ABSENT],
    [field.issued, issuedAt.toISOString().slice(0, 10)],
  ]);
  drawFields(sheet, words.section.test, fields, 1);
}

export function drawParts({ sheet, words, display, progress: { plan } }: Report): void {
  if (!plan) return;
  const parts = Object.entries(plan.parts);
  const ofBrake = Object.keys(plan.parts).join() === Object.keys(words.part).join();
  const nameOf = ([key, { name }]: [string, Part]) =>
    name
      ? textIn(name, display.language)
      : Object.hasOwn(words.part, key)
        ? words.part[key as keyof typeof words.part]
        : labelIn(key, { language: display.language });
  const widths = { description: 30, manufacturer: 20, part_number: 18, serial_number: 18, condition: 20 };
  const keys = (Object.keys(widths) as (keyof typeof widths)[]).filter(
    (key) => key === 'description' || parts.some(([, part]) => part[key]),
  );
  drawTable<[string, Part]>(sheet, {
    title: ofBrake ? words.section.parts : words.section.items,
    rows: parts,
    columns: [
      { width: ofBrake ? 15 : 22, cell: (part) => ({ text: nameOf(part), style: STRONG }) },
      ...keys.map((key) => ({
        heading: words.column[key],
        width: widths[key],
        cell: ([, part]: [string, Part]) => textIn(part[key] ?? words.notStated, display.language),
      })),
    ],
  });
}

export function drawPlan(report: Report): void {
  const { sheet, words, progress } = report;
  const { column } = words;
  const { blocks } = progress;
  const tally = (heading: string, width: number, key: keyof BlockProgress): Column<number> => ({
    heading,
    width,
    align: 'right',
    cell: (index) => String(blocks[index][key]),
  });
  const made = ({ done, planned, extra }: BlockProgress) => words.of(done, planned) + (extra ? ` +${extra}` : '');
  const outcome = ({ verdict }: BlockProgress) => ({
    text: words.verdict[verdict],
    style: { ...PLAIN, bold: true, colour: COLOURS[verdict] },
  });
  drawTable<number>(sheet, {
    title: words.section.plan,
    rows: [...blocks.keys()],
    columns: [
      { heading: column.block, width: 112, cell: (index) => blockName(report, index) },
      { heading: column.done, width: 62, align: 'right', cell: (index) => made(blocks[index]) },
      tally(column.passed, 47, 'passed'),
      tally(column.failed, 36, 'failed'),
      tally(column.mayFail, 42, 'may_fail'),
      tally(column.inconclusive, 50, 'inconclusive'),
      tally(column.notCounted, 44, 'not_counted'),
      { heading: column.outcome, width: 94, cell: (index) => outcome(blocks[index]) },
    ],
    notes: [words.countingNote],
  });
}

interface LimitRow {
  readonly block: number | null;
  readonly limits: Limits;
  readonly held: readonly { readonly row: Row; readonly check: Check }[];
}

/** Every limit that a block sets or that one of its stops was held to. With no plan, the runs' own. */
function limitRows({ rows, progress: { plan } }: Report): LimitRow[] {
  const planned = (plan?.blocks ?? []).flatMap(({ limits }, block) => limits.map((one) => ({ block, limits: one })));
  // The stops of one run share its checks of snubs and of the whole recording, which count once.
  const seen = new Set<string>();
  const isNew = ({ row, check: { event, metric, min, max, at_s, direction } }: { row: Row; check: Check }) => {
    const key = JSON.stringify([row.run, row.block, event, metric, min, max, at_s, direction]);
    return !seen.has(key) && seen.add(key);
  };
  const held = rows
    .filter((row) => (plan ? weighs(row) : isValid(row) && wasMade(row)))
    .flatMap((row) => row.checks.map((check) => ({ block: row.block, limits: check, row, check })))
    .filter(isNew);
  return groupBy([...planned, ...held], ({ block, limits }) => [
    block,
    limits.metric,
    limits.min,
    limits.max,
    limits.direction,
  ])
    .map((group) => ({ ...group[0], held: group.filter((one): one is (typeof held)[number] => 'check' in one) }))
    .sort((a, b) => (a.block ?? 0) - (b.block ?? 0));
}

export function drawLimits(report: Report): void {
  const { sheet, words, display } = report;
  const { column } = words;
  const { language } = display;
  const rows = limitRows(report);
  const shownIn = ({ limits }: LimitRow) => unitOf(report, limits.unit, [limits.min, limits.max], limits.metric);
  const margin = ({ value, min, max }: Check) =>
    value === null ? Number.MAX_VALUE : Math.min(value - (min ?? -Infinity), (max ?? Infinity) - value);
  const worst = (limit: LimitRow) => {
    const found = limit.held.toSorted((a, b) => margin(a.check) - margin(b.check)).at(0);
    if (!found) return ABSENT;
    const value = checkedValue(report, found.row, found.check, shownIn(limit));
    return isWholeCheck(found.check) ? `${value}\n(${wholeRecordingText(found.check.at_s, language)})` : value;
  };
  const source = ({ limits }: LimitRow) =>
    small(textIn(limits.source, language) + (limits.project_default ? ` (${words.projectDefault})` : ''));
  const met = ({ held }: LimitRow) => {
    const passed = held.filter(({ check }) => check.verdict === 'pass').length;
    return {
      text: held.length ? words.of(passed, held.length) : ABSENT,
      style: { ...PLAIN, bold: passed < held.length },
    };
  };
  const range = (row: LimitRow) => unbroken(formatLimits(row.limits.min, row.limits.max, shownIn(row), language));
  const rules = distinct(rows.flatMap(({ held }) => held.map(({ check }) => check.rule)));
  drawTable<LimitRow>(sheet, {
    title: words.section.limits,
    rows,
    dense: true,
    columns: [
      { heading: column.block, width: 38, cell: ({ block }) => small(block === null ? ABSENT : `${block + 1}`) },
      {
        heading: column.quantity,
        width: 98,
        cell: ({ limits }) => small(labelIn(directed(limits.metric, limits.direction), display)),
      },
      { heading: column.limit, width: 72, cell: (row) => small(range(row)) },
      { heading: column.source, width: 131, cell: source },
      { heading: column.worst, width: 94, align: 'right', cell: (row) => small(worst(row)) },
      { heading: column.met, width: 54, align: 'right', cell: met },
    ],
    notes: rules.map((rule) => words.rule[rule]),
  });
}
