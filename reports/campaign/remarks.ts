import { formatLimits } from '../../core/display.js';
import { findingMessage } from '../../core/findings.js';
import type { Check, Limits } from '../../core/result.js';
import { termLabel } from '../../core/terms.js';
import { unbroken } from '../layout/sheet.js';
import { drawTable } from '../layout/table.js';
import { pairEvents } from '../marks/pairs.js';
import { eventText, marksText } from '../marks/text.js';
import { distinct, isMarked, measured, outcomeCell, type Report, type Row, small, unitOf } from './report.js';
import { conditionOf } from './setup.js';

const isUnmet = ({ verdict }: Check) => verdict === 'fail' || verdict === 'inconclusive';

/** What the automatic reading made of the stop and of its run. The run's first row also lists the marks. */
function onMarks({ words, display }: Report, row: Row, opensRun: boolean): string[] {
  if (!isMarked(row)) return [];
  const { result } = row.from;
  const shown = { result, display };
  const said = [words.remark.marked, ...(opensRun ? marksText(shown) : [])];
  if (!result.unmarked) return said;
  if (row.event !== null) {
    const automatic = pairEvents(result).find(({ marked }) => marked === row.event)?.automatic ?? null;
    const read = automatic === null ? undefined : eventText(shown, result.unmarked.events[automatic]);
    if (read === undefined) said.push(words.remark.notFound);
    else if (read !== eventText(shown, result.events[row.event])) {
      said.push(words.remark.automatic(read.replace('\n', ' ')));
    }
  }
  return [...said, words.remark.automaticVerdict(words.outcome[result.unmarked.verdict])];
}

/** Why a stop is anything but a plain, counted pass. */
function remarksOn(report: Report, row: Row): string[] {
  const { words, display, progress } = report;
  const { language } = display;
  const { result, voided } = row.from;
  const against = ({ metric, unit, min, max, event }: Limits & { event: number | null }) => {
    const shownIn = unitOf(report, unit, [min, max]);
    const found = event === null ? row.metrics[metric] : result.events[event].metrics[metric];
    const [value, limit] = [measured(report, found, shownIn), formatLimits(min, max, shownIn, language)];
    return words.remark.against(termLabel(metric, language), unbroken(value), unbroken(limit));
  };
  const doubted = row.checks
    .filter(({ verdict }) => verdict === 'inconclusive')
    .flatMap(({ metric }) => row.metrics[metric]?.channels ?? []);
  const findings = result.findings.filter(
    ({ event, effect, channel, reason, code }) =>
      (event === null || event === row.event || row.event === null) &&
      reason !== 'condition-unmet' &&
      code !== 'marked' &&
      (effect !== 'reported' || (channel !== null && doubted.includes(channel))),
  );
  // Snubs have no row of their own, so the first row of their run tells of them.
  const opensRun = report.rows[row.number - 2]?.run !== row.run;
  const snubs = opensRun ? result.events.flatMap(({ kind }, index) => (kind === 'snub' ? index : [])) : [];
  const ofSnubs = result.checks.filter(
    (check) => check.event !== null && snubs.includes(check.event) && isUnmet(check) && !row.checks.includes(check),
  );
  const test = [result.bench.name, termLabel(result.procedure, language), conditionOf(report, result.setup)];
  return distinct([
    ...(voided === null ? [] : [words.remark.voided(voided.replace(/\.$/, ''), words.outcome[row.verdict])]),
    ...(progress.plan && row.block === null ? [words.remark.unplanned(test.filter(Boolean).join(', '))] : []),
    ...(row.standing === 'extra' ? [words.remark.extra] : []),
    ...(row.out_of_order ? [words.remark.outOfOrder] : []),
    ...row.conditions.filter(({ met, value }) => !met && value !== null).map(against),
    ...row.checks.filter(isUnmet).map(against),
    ...findings.map((finding) => findingMessage(finding, display)),
    ...onMarks(report, row, opensRun),
    ...(snubs.length > 0 ? [words.remark.snubs(snubs.length)] : []),
    ...ofSnubs.map((check) => words.remark.inSnub(against(check))),
  ]);
}

export function drawRemarks(report: Report): void {
  const { sheet, words } = report;
  const rows = report.rows.map((row) => ({ row, said: remarksOn(report, row) })).filter(({ said }) => said.length > 0);
  drawTable<(typeof rows)[number]>(sheet, {
    title: words.section.remarks,
    rows,
    dense: true,
    columns: [
      { heading: words.column.number, width: 28, cell: ({ row }) => small(`${row.number}`) },
      { heading: words.column.run, width: 42, cell: ({ row }) => small(row.run) },
      { heading: words.column.outcome, width: 84, cell: ({ row }) => outcomeCell(report, row) },
      { heading: words.column.remark, width: 333, cell: ({ said }) => small(said.join(' ')) },
    ],
  });
}
