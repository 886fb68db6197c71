import type { Bench } from '../core/bench/bench.js';
import { conversionBehind, rawName } from '../core/bench/conversion.js';
import { conversionFindings } from '../core/bench/conversion-recording.js';
import type { Part } from '../core/parts/part.js';
import { finding } from '../core/run/findings.js';
import { hasMarks, type Marks } from '../core/run/marks.js';
import type { Recording } from '../core/run/recording.js';
import type { Result } from '../core/run/result.js';
import { isoTime } from '../core/time.js';
import { weighDoubts } from './accounting/ambiguity.js';
import { blindSpots, cutOff, flawsOf } from './accounting/flaws.js';
import { unexplained } from './accounting/unexplained.js';
import { overflowDoubts, wholePeaks } from './accounting/whole-peaks.js';
import { type FoundEvent, inOrder, withMetrics } from './events/event.js';
import { markFindings } from './marks/findings.js';
import { checkMarks } from './marks/refusals.js';
import { withFigures } from './measuring/figures.js';
import { asPart, ownEvents, testOfPart } from './parts/share.js';
import { prepareTest, type Test, type TestOptions } from './plan.js';
import { Survey } from './survey.js';
import { instrumentOf } from './verdicts/instruments.js';
import { amended, judge } from './verdicts/judge.js';
import { withOwnEvents } from './windows/index.js';

export const surveyOf = (recording: Recording, { bench, spec, design }: Test, marks: Marks = {}): Survey =>
  new Survey(recording, bench, { thresholds: spec.thresholds, radius: design.radius, marks });

export function lacking(survey: Survey, { procedure }: Test): (readonly string[])[] {
  const recorded = survey.names();
  return procedure.needs.filter(
    (any) => !recorded.some((name) => any.includes(name) || any.includes(survey.roleOf(name))),
  );
}

/** The channels that a procedure cannot do without and the recording lacks: any one of each list would do. */
export function missingChannels(recording: Recording, bench: Bench, options: TestOptions = {}): (readonly string[])[] {
  const test = prepareTest(bench, options);
  return lacking(surveyOf(recording, test), test);
}

export function observe(survey: Survey, { design }: Test): FoundEvent[] {
  return inOrder(design.observe(survey)).map((event) =>
    withMetrics(event, design.derive?.(event.metrics, event.kind) ?? {}),
  );
}

/** One reading of a recording, judged. */
function readOnce(survey: Survey, test: Test): Result {
  const { recording, bench } = survey;
  const missing = lacking(survey, test);
  const again = (moved: Test) => observe(survey.withRadius(moved.design.radius), moved);
  const found = missing.length > 0 ? [] : withFigures(test, observe(survey, test), again);
  const own =
    missing.length > 0
      ? { events: [], seen: [], findings: [] }
      : withOwnEvents(survey, test, found, (all) => ownEvents(test, survey.span, all));
  const events = own.events.map((event) => ({
    kind: event.kind,
    start_s: event.from,
    end_s: event.to,
    onset_rule: event.rule,
    ...survey.directionOf(event),
    metrics: event.metrics,
    flaws: flawsOf(survey, event),
  }));
  const effect = test.requirements.length > 0 ? 'inconclusive' : 'reported';
  const { kinds } = test.spec;
  const result = judge(test, {
    input: 'recording',
    simulated: recording.simulated,
    started_at: isoTime(recording.startUs),
    rotary: test.rig.rotary ?? survey.motion()?.rotary ?? false,
    events,
    wholePeaks: found.length > 0 || test.part ? wholePeaks(survey, test) : undefined,
    findings: [
      ...missing.map((any) =>
        finding('channel-missing', { effect: 'invalid', details: { channels: any.join(' / ') } }),
      ),
      ...own.findings,
      ...recording.findings,
      ...conversionFindings(recording, bench),
      ...blindSpots(survey, found).map(({ reason, ...rest }) => finding(reason, { ...rest, effect })),
      ...cutOff(
        survey,
        found,
        test.requirements.flatMap(({ kinds }) => kinds),
        found.length > 0 || test.part !== undefined,
      ),
      ...unexplained(survey, found, kinds, effect, test.part),
      ...survey.findings(events.length > 0, kinds, effect),
    ],
    instruments: [...recording.channels]
      .filter(([name]) => !conversionBehind(bench, name))
      .map(([name, { unit, time }]) =>
        instrumentOf(
          bench,
          name,
          {
            unit,
            samples: time.length,
            rate_hz: time.length > 1 ? 1 / survey.periodOf(time) : null,
          },
          recording.channels.has(rawName(name)),
        ),
      ),
  });
  return asPart(result, survey, test, own.seen);
}

/** The same, held against every other reasonable reading. */
function read(survey: Survey, test: Test): Result {
  const result = readOnce(survey, test);
  const { checks, findings } = weighDoubts(result, survey.doubts, (marks) => readOnce(survey.remarked(marks), test));
  return amended(result, { checks, findings: [...findings, ...overflowDoubts(result)] });
}

export interface AnalysisOptions extends TestOptions {
  /** Makes it one part of a long test. */
  readonly part?: Part;
  /** With more events than this it throws TooManyEvents, before it has measured them. */
  readonly mostEvents?: number;
}

/** A result, with the reading that it rests on. */
export function surveyed(
  recording: Recording,
  bench: Bench,
  options: AnalysisOptions = {},
): { result: Result; survey: Survey } {
  const { marks, part, mostEvents } = options;
  const whole = { ...prepareTest(bench, options), mostEvents };
  const test = part ? testOfPart(whole, part) : whole;
  const plain = surveyOf(recording, test);
  const automatic = read(plain, test);
  if (!hasMarks(marks)) return { result: automatic, survey: plain };

  const survey = surveyOf(recording, test, marks);
  checkMarks(survey, recording, test.spec.kinds);
  const result = read(survey, test);
  const unmarked = { verdict: automatic.verdict, events: automatic.events, checks: automatic.checks };
  const findings = markFindings(marks, result.events, unmarked);
  return { result: { ...amended(result, { checks: result.checks, findings }), marks, unmarked }, survey };
}

/**
 * Finds, measures and judges the events of a recording. Bad data gives a verdict and findings, never an exception.
 * An InputError says why a mark cannot apply.
 */
export function analyse(recording: Recording, bench: Bench, options: AnalysisOptions = {}): Result {
  return surveyed(recording, bench, options).result;
}
