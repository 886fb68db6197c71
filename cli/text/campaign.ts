import type {
  Absence,
  CampaignNote,
  CampaignVerdict,
  Deed,
  LoggedStop,
  Progress,
} from '../../core/history/campaign.js';
import { countsStops, procedureIn, type TestPlan } from '../../core/history/test-plan.js';
import { formatQuantity } from '../../core/wording/display.js';
import { textIn } from '../../core/wording/language.js';
import { colouredVerdict } from '../colour.js';
import { table } from '../output.js';

const meaningFor = (counts: Progress['counts']): Readonly<Record<CampaignVerdict, string>> => ({
  pass: 'the plan is finished and met',
  fail: `more ${counts} have failed than the plan allows`,
  inconclusive: `every ${counts.slice(0, -1)} is made, but they do not show that the plan is met`,
  incomplete: 'the plan is not finished',
  none: 'there is no plan, so no conformity is claimed',
});

/** So that what is printed can be pasted into a shell. */
const shellWord = (text: string): string =>
  /^[\p{L}\p{N}_=.,/:+-]+$/u.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;

function blocksText(plan: TestPlan, { blocks, verdict, simulated }: Progress): string {
  const rows = blocks.map((block, index) => [
    `${index + 1}. ${textIn(plan.blocks[index].name, 'en')}`,
    `${block.done} of ${block.planned}${block.extra > 0 ? ` + ${block.extra} extra` : ''}`,
    ...[block.passed, block.failed, block.may_fail, block.inconclusive, block.not_counted].map(String),
    colouredVerdict(block.verdict, verdict === 'pass' ? { simulated } : {}),
  ]);
  return table([['Block', 'Done', 'Passed', 'Failed', 'May fail', 'Inconclusive', 'Not counted', 'Verdict'], ...rows]);
}

const deedText = ({ by, at, reason }: Deed): string => `by ${by} on ${at.slice(0, 10)}${reason && `: ${reason}`}`;

function absenceText(absence: Absence): string {
  const { kind, run, verdict } = absence;
  if (kind === 'lost-run')
    return `${run} is lost; its verdict was ${verdict ?? 'unknown'}; withdrawn ${deedText(absence)}`;
  return kind === 'lost-note' ? `A note made ${deedText(absence)} is lost` : `A run was abandoned ${deedText(absence)}`;
}

function remarkOn(
  { standing, verdict, out_of_order, moved, failed_before, redefined }: LoggedStop,
  planned: boolean,
): string[] {
  const failed = verdict === 'fail' ? ['it had failed'] : [];
  if (moved)
    return [`moved ${moved.to === null ? 'out' : `to ${moved.to}`} ${deedText(moved)}`, 'not counted', ...failed];
  if (standing === 'voided' || standing === 'invalid') return [`${standing}, not counted`, ...failed];
  return [
    ...(failed_before ? [`it had failed before it was amended ${deedText(failed_before)}`] : []),
    ...(verdict === 'fail' || verdict === 'inconclusive' || !planned ? [verdict] : []),
    ...(standing === 'unplanned' && planned ? ['matches no block, not counted'] : []),
    ...(redefined ? [`its bench file defines ${redefined.join(', ')} otherwise than when the plan was stored`] : []),
    ...(standing === 'extra' ? ['extra: its block was full'] : []),
    ...(out_of_order ? ['made before an earlier block was finished'] : []),
  ];
}

function nextText({ name, plan, next }: Progress): string[] {
  if (!plan || !next) return [`Next: benchcert report --campaign ${shellWord(name)}`];
  const block = plan.blocks[next.block];
  const settings = Object.entries(block.settings).map(([key, value]) => `--set ${shellWord(`${key}=${value}`)}`);
  const flags = [`--bench ${plan.bench.name} --procedure ${shellWord(procedureIn(plan, block))}`, ...settings].join(
    ' ',
  );
  return [
    `Next: ${countsStops(plan, block) ? 'stop' : 'run'} ${next.stop} of ${block.stops} in block ${next.block + 1}, ${textIn(block.name, 'en')}`,
    `  benchcert run start ${flags} --campaign ${shellWord(name)}`,
  ];
}

function noteRow({ at, operator, after_run, text, wear }: CampaignNote): string[] {
  const said = [...(text === null ? [] : [text]), ...wear.map((one) => `${one.what}: ${formatQuantity(one)}`)];
  return [at.slice(0, 10), after_run ? `after ${after_run}` : 'before any run', operator ?? '', said.join('; ')];
}

export function progressText(progress: Progress, notes: readonly CampaignNote[]): string {
  const { name, verdict, simulated, plan, counts, stops, done, planned } = progress;
  const remarks = stops.flatMap((stop) => {
    const said = remarkOn(stop, plan !== null);
    return said.length > 0
      ? [[`${counts === 'stops' ? 'Stop' : 'No.'} ${stop.number}`, stop.run, said.join('; ')]]
      : [];
  });
  const sections = [
    [
      `Campaign ${name}${simulated ? ' (simulated)' : ''}`,
      ...(plan ? [`Plan: ${textIn(plan.title, 'en')}${plan.example ? ' (an example)' : ''}`] : []),
      `Verdict: ${colouredVerdict(verdict, { simulated })}: ${meaningFor(counts)[verdict]}${plan ? ` (${done} of ${planned} ${counts})` : ''}`,
    ],
    plan ? [blocksText(plan, progress)] : [],
    remarks.length > 0 ? [table(remarks)] : [],
    progress.absences.map(absenceText),
    notes.length > 0 ? ['Notes', table(notes.map(noteRow))] : [],
    nextText(progress),
  ];
  return sections.flatMap((lines) => (lines.length > 0 ? lines.join('\n') : [])).join('\n\n');
}
