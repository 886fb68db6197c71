import { type Finding, findingMessage } from '../../core/run/findings.js';
import type { Check, Condition } from '../../core/run/result.js';
import { byRequirement, isWholeCheck, worstCheck } from '../../core/run/selection.js';
import { formatLimits } from '../../core/wording/display.js';
import { directed, labelIn } from '../../core/wording/terms.js';
import { wholeRecordingText } from '../../core/wording/verdict-text.js';
import { unbroken } from '../layout/sheet.js';
import { drawTable } from '../layout/table.js';
import { pairEvents } from '../marks/pairs.js';
import { eventText, marksText } from '../marks/text.js';
import {
  checkedValue,
  deedText,
  distinct,
  groupBy,
  isMarked,
  isOfSnub,
  isOfWindow,
  measured,
  outcomeCell,
  type Report,
  type Row,
  small,
  unitOf,
} from './report.js';
import { settingsText } from './settings.js';
import { conditionOf } from './setup.js';

const MOST_ALIKE = 3;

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
  const against = (check: Check | Condition) => {
    const { metric, unit, min, max } = check;
    const shownIn = unitOf(report, unit, [min, max], metric);
    const label = labelIn(
      row.whole || check.direction ? directed(row.seriesOf(check), check.direction) : metric,
      display,
    );
    const [name, value] =
      'met' in check
        ? [label, measured(report, result.events[check.event].metrics[metric], shownIn)]
        : [
            isWholeCheck(check) ? `${label} (${wholeRecordingText(check.at_s, language)})` : label,
            checkedValue(report, row, check, shownIn),
          ];
    return words.remark.against(name, unbroken(value), unbroken(formatLimits(min, max, shownIn, language)));
  };
  const undecided = row.checks.filter(({ verdict }) => verdict === 'inconclusive');
  const doubted = undecided.flatMap(({ event, metric }) =>
    event === null ? [] : (result.events[event].metrics[metric]?.channels ?? []),
  );
  /** What its run merely reported can still be why a stop did not pass. */
  const matters = ({ effect, code, channel }: Finding) =>
    effect !== 'reported' ||
    (channel !== null && doubted.includes(channel)) ||
    (code === 'unexplained' && row.verdict === 'inconclusive') ||
    ((code === 'ambiguous' || code === 'incomplete') && undecided.length > 0);
  const findings = result.findings.filter(({ code }) => code !== 'marked');
  const ofStop = findings.filter(
    (finding) =>
      (finding.event === null || finding.event === row.event || row.event === null || isOfWindow(row, finding)) &&
      !isOfSnub(row, finding) &&
      finding.reason !== 'condition-unmet' &&
      matters(finding),
  );
  // Snubs have no row of their own. The first row of their run tells all of them, and the others what weighs.
  const opensRun = report.rows[row.number - 2]?.run !== row.run;
  const snubs = opensRun && !row.whole ? result.events.filter(({ kind }) => kind === 'snub') : [];
  const ofSnubs = findings.filter((finding) => isOfSnub(row, finding) && (opensRun || matters(finding)));
  const unmet = row.checks.filter(isUnmet);
  const test = [
    result.bench.name,
    labelIn(result.procedure, display),
    row.whole ? settingsText(report, result.settings) : conditionOf(report, result.setup),
  ];
  return distinct([
    ...(voided === null ? [] : [words.remark.voided(voided.replace(/\.$/, ''), words.outcome[row.verdict])]),
    ...(row.moved ? [words.remark.moved(row.moved.to, deedText(report, row.moved), words.outcome[row.verdict])] : []),
    ...(row.failed_before ? [words.remark.failedBefore(deedText(report, row.failed_before))] : []),
    ...(row.redefined ? [words.remark.redefined(row.redefined.map((name) => labelIn(name, display)).join(', '))] : []),
    ...(progress.plan && row.block === null && !row.redefined
      ? [words.remark.unplanned(test.filter(Boolean).join(', '))]
      : []),
    ...(row.standing === 'extra' ? [words.remark.extra] : []),
    ...(row.out_of_order ? [words.remark.outOfOrder] : []),
    ...row.conditions.filter(({ met, value }) => !met && value !== null).map(against),
    // A run of a thousand cycles may miss a limit, or have a flaw, in each of them.
    ...byRequirement(unmet.filter((check) => !isOfSnub(row, check))).flatMap((alike) =>
      alike.length > MOST_ALIKE
        ? `${against(worstCheck(alike))} ${words.remark.worstOf(alike.length)}`
        : alike.map(against),
    ),
    ...groupBy(ofStop, ({ reason, channel }) => [reason, channel]).flatMap((alike) => {
      const said = distinct(alike.map((finding) => findingMessage(finding, display)));
      return said.length > MOST_ALIKE ? `${said[0]} ${words.alike(said.length)}` : said;
    }),
    ...onMarks(report, row, opensRun),
    ...(snubs.length > 0 ? [words.remark.snubs(snubs.length)] : []),
    ...unmet.filter((check) => isOfSnub(row, check)).map((check) => words.remark.inSnub(against(check))),
    ...ofSnubs.map((finding) => words.remark.aboutSnub(findingMessage(finding, display))),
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
