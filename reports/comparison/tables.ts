import type { ComparedRun, MetricRow, RunComparison } from '../../core/history/run-comparison.js';
import type { Verdict } from '../../core/run/result.js';
import type { Unit } from '../../core/units.js';
import {
  type DisplayOptions,
  formatDeviation,
  formatExact,
  formatLimits,
  formatQuantity,
  roundToUncertainty,
  unitIn,
  withTerms,
} from '../../core/wording/display.js';
import { textIn } from '../../core/wording/language.js';
import { directed, labelIn } from '../../core/wording/terms.js';
import { wholeRecordingText } from '../../core/wording/verdict-text.js';
import { setupText } from '../as-written.js';
import type { Provenance } from '../document.js';
import { COMPARISON_WORDING, type ComparisonWording } from './wording.js';

/** A value and a remark on it, which go on one line where there is room. Emphasis only repeats what the words say. */
export interface GridCell {
  readonly lines: readonly string[];
  readonly emphasis?: Verdict | 'strong' | 'faint';
}

/** A table with a column for each run, in words: the same for the PDF and the terminal. */
export interface Grid {
  readonly title: string;
  readonly runs: readonly GridCell[];
  readonly rows: readonly { readonly label: string; readonly cells: readonly GridCell[] }[];
  readonly notes: readonly string[];
}

interface Context {
  readonly comparison: RunComparison;
  readonly display: DisplayOptions;
  readonly words: ComparisonWording;
  readonly runs: readonly GridCell[];
  readonly importedRuns: Provenance['importedRuns'];
}

const ABSENT = '–';
const plain = (text: string | null): GridCell => ({ lines: [text ?? ABSENT] });

/** Each run's name, and the first thing that sets it apart, such as its pilot mode. */
export function headsOf({ runs, setup }: RunComparison, display: DisplayOptions): GridCell[] {
  const differing = setup.filter(({ differs }) => differs);
  const telling = differing.find(({ values }) => values.some((value) => typeof value === 'string')) ?? differing.at(0);
  return runs.map(({ name }, run) => {
    const value = telling?.values[run] ?? null;
    return { lines: telling && value !== null ? [name, setupText(telling.name, value, display)] : [name] };
  });
}

export const inOneLine = ({ lines: [first, remark] }: GridCell): string => (remark ? `${first} (${remark})` : first);

function runsGrid({ comparison: { runs: compared }, display, words, runs, importedRuns }: Context): Grid {
  const { language } = display;
  const row = (label: string, text: (run: ComparedRun) => string | null) =>
    compared.some(text) ? [{ label, cells: compared.map((run) => plain(text(run))) }] : [];
  const verdicts = compared.map(
    ({ verdict, voided }): GridCell =>
      voided === null
        ? { lines: [words.verdict[verdict]], emphasis: verdict }
        : { lines: [words.void], emphasis: 'invalid' },
  );
  const markedNote = (name: string, automatic: Verdict | null) =>
    words.markedNote(name) + (automatic ? ` ${words.automaticVerdict(words.verdict[automatic])}` : '');
  return {
    title: words.section.runs,
    runs,
    rows: [
      { label: words.row.verdict, cells: verdicts },
      ...row(words.row.bench, ({ bench }) => textIn(bench.title, language)),
      ...row(words.row.procedure, ({ procedure }) => labelIn(procedure, display)),
      ...row(words.row.specimen, ({ specimen }) => specimen),
      ...row(words.row.serial, ({ serial_number }) => serial_number),
      ...row(words.row.date, ({ started_at }) => started_at?.slice(0, 16).replace('T', ' ') ?? null),
      ...row(words.row.operator, ({ operator }) => operator),
      ...(compared.some(({ simulated }) => simulated)
        ? row(words.row.data, ({ simulated }) => (simulated ? words.simulated : words.real))
        : []),
      ...row(words.row.origin, ({ name }) => (importedRuns?.has(name) ? words.imported : null)),
      ...(compared.some(({ marked }) => marked)
        ? row(words.row.reading, ({ marked }) => (marked ? words.marked : words.automatic))
        : []),
    ],
    notes: compared.flatMap(({ name, verdict, voided, superseded_by, marked, automatic_verdict }) => [
      ...(voided === null ? [] : [words.voided(name, voided)]),
      ...(verdict === 'invalid' ? [words.invalid(name)] : []),
      ...(superseded_by === null ? [] : [words.superseded(name, superseded_by)]),
      ...(marked ? [markedNote(name, automatic_verdict)] : []),
    ]),
  };
}

function setupGrid({ comparison, display, words, runs }: Context): Grid {
  const ifDiffering = (label: string, text: (run: ComparedRun) => string) =>
    new Set(comparison.runs.map(text)).size > 1 ? [{ label, cells: comparison.runs.map(text).map(plain) }] : [];
  const rows = [
    ...comparison.setup
      .filter(({ differs }) => differs)
      .map(({ name, values }) => {
        const cells = values.map((value) => plain(value === null ? null : setupText(name, value, display)));
        return { label: labelIn(name, display), cells };
      }),
    ...ifDiffering(words.row.benchFile, ({ bench_sha256 }) => `${bench_sha256.slice(0, 8)}…`),
    ...ifDiffering(words.row.method, ({ method }) => method),
  ];
  return { title: words.section.differing, runs, rows, notes: rows.length > 0 ? [] : [words.sameSetup] };
}

/** A metric keeps one unit through every table, which its label gives. */
function rowOf<T>(
  { comparison, display }: Context,
  { metric, unit: siUnit, values, kind, direction }: MetricRow<T> & { kind?: string },
  cellOf: (value: T, unit: Unit, run: number) => GridCell,
): Grid['rows'][number] {
  const alike = <R extends MetricRow<unknown>>(rows: readonly R[]) =>
    rows.filter((row) => row.metric === metric && row.unit === siUnit);
  const measured = alike(comparison.metrics);
  const sizes = [
    ...measured.flatMap((row) => row.values.map((each) => each?.value)),
    ...alike(comparison.requirements).flatMap((row) => row.values.map((each) => each?.max ?? each?.min)),
    ...alike(comparison.predictions).flatMap((row) => row.values.map((each) => each?.predicted)),
  ];
  const unit = unitIn(metric, siUnit, Math.max(...sizes.map((size) => Math.abs(size ?? 0))), display);
  const shared = kind && measured.some((row) => row.kind !== kind);
  const name = labelIn(directed(shared ? `${kind}.${metric}` : metric, direction), display);
  return {
    label: unit.symbol ? `${name}, ${unit.symbol}` : name,
    cells: values.map((value, run) => (value === null ? plain(null) : cellOf(value, { ...unit, symbol: '' }, run))),
  };
}

function requirementsGrid(context: Context): Grid {
  const { comparison, display, words, runs } = context;
  const rows = comparison.requirements.map((row) =>
    rowOf(context, row, ({ min, max, verdict }, unit, run) => {
      const limits = formatLimits(min, max, unit, display.language);
      if (comparison.runs[run].voided !== null) return { lines: [limits, words.void], emphasis: 'invalid' };
      return { lines: [limits, words.verdict[verdict]], emphasis: verdict === 'pass' ? undefined : verdict };
    }),
  );
  const notes = comparison.requirements.flatMap(({ metric, unit, values }) =>
    values.flatMap((own, run) => {
      if (!own?.whole_recording) return [];
      const { at_s, ...peak } = own.whole_recording;
      const name = `${labelIn(metric, display)} (${wholeRecordingText(at_s, display.language)})`;
      return `${comparison.runs[run].name}: ${name}: ${formatQuantity({ ...peak, unit }, display, unitIn(metric, unit, peak.value, display))}.`;
    }),
  );
  return { title: words.section.requirements, runs, rows, notes };
}

function metricsGrid(context: Context): Grid {
  const { comparison, display, words, runs } = context;
  const rows = comparison.metrics.map((row) =>
    rowOf(context, row, ({ value, uncertainty, n, lower_bound }, unit) => {
      const text = formatQuantity({ value, uncertainty, unit: row.unit }, display, unit);
      return { lines: [lower_bound ? `≥ ${text}` : text, ...(n > 1 ? [`n = ${n}`] : [])] };
    }),
  );
  const all = comparison.metrics.flatMap(({ values }) => values.flatMap((value) => value ?? []));
  const notes = [
    ...(all.some(({ n }) => n > 1) ? [words.meanNote] : []),
    ...(all.some(({ uncertainty }) => uncertainty === null) ? [words.unknownNote] : []),
  ];
  return { title: words.section.metrics, runs, rows, notes };
}

function differencesGrid(context: Context): Grid {
  const { comparison, display, words, runs } = context;
  const shared = comparison.metrics
    .map((row) => ({ ...row, values: row.values.slice(1).map((value) => value?.difference ?? null) }))
    .filter(({ values }) => values.some(Boolean));
  const rows = shared.map((row) =>
    rowOf(context, row, ({ value, relative, uncertainty, exceeds }, unit) => {
      // A difference of temperatures has no offset.
      const rounded = roundToUncertainty(Math.abs(value), uncertainty, { ...unit, offset: 0 }, display.language);
      const sign = /[1-9]/.test(rounded.value) ? (value < 0 ? '−' : '+') : '';
      const outcome = exceeds === null ? words.undecided : exceeds ? words.exceeds : words.within;
      // A percentage of a difference that is lost in the uncertainty would only be noise.
      const share = relative === null || exceeds === false ? '' : `${formatDeviation(relative, display.language)}, `;
      return {
        lines: [sign + rounded.value + (rounded.uncertainty ? ` ± ${rounded.uncertainty}` : ''), share + outcome],
        emphasis: exceeds ? undefined : 'faint',
      };
    }),
  );
  const undecided = shared.some(({ values }) => values.some((value) => value?.exceeds === null));
  const notes = [words.differenceNote, ...(undecided ? [words.undecidedNote] : [])];
  return {
    title: words.section.differences(comparison.runs[0].name),
    runs: runs.slice(1),
    rows,
    notes: rows.length > 0 ? notes : [words.nothingShared(comparison.runs[0].name)],
  };
}

function predictionsGrid(context: Context): Grid {
  const { comparison, display, words, runs } = context;
  const rows = comparison.predictions.map((row) =>
    rowOf(context, row, ({ predicted, deviation, agrees }, unit) => {
      const remarks = [
        ...(deviation === null ? [] : [formatDeviation(deviation, display.language)]),
        ...(agrees === null ? [] : [agrees ? words.agrees : words.differs]),
      ];
      return {
        lines: [formatExact(predicted, unit, display.language), remarks.join(', ') || ABSENT],
        emphasis: agrees === false ? 'strong' : undefined,
      };
    }),
  );
  return { title: words.section.predictions, runs, rows, notes: [] };
}

/** The tables that have something to say, in reading order. */
export function gridsOf(comparison: RunComparison, wishes: DisplayOptions, { importedRuns }: Provenance = {}): Grid[] {
  const display = withTerms(wishes, comparison);
  const runs = headsOf(comparison, display);
  const context = { comparison, display, runs, importedRuns, words: COMPARISON_WORDING[display.language] };
  return [runsGrid, setupGrid, requirementsGrid, metricsGrid, differencesGrid, predictionsGrid]
    .map((grid) => grid(context))
    .filter(({ rows, notes }) => rows.length + notes.length > 0);
}
