import type { Bench } from '../core/bench.js';
import { conversionBehind } from '../core/conversion.js';
import { conversionFindings } from '../core/conversion-recording.js';
import { finding } from '../core/findings.js';
import type { Recording } from '../core/recording.js';
import type { Result } from '../core/result.js';
import { isoTime } from '../core/time.js';
import { type FoundEvent, withMetrics } from './events/event.js';
import { blindSpots, cutOff, flawsOf } from './flaws.js';
import { instrumentOf } from './instruments.js';
import { judge } from './judge.js';
import { prepareTest, type Test, type TestOptions } from './plan.js';
import { Survey } from './survey.js';

export const surveyOf = (recording: Recording, { bench, spec, design }: Test): Survey =>
  new Survey(recording, bench, spec.thresholds, design.radius);

function lacking(survey: Survey, { procedure }: Test): (readonly string[])[] {
  const recorded = [...survey.recording.channels].filter(([, { time }]) => time.length > 0).map(([name]) => name);
  return procedure.needs.filter(
    (any) => !recorded.some((name) => any.includes(name) || any.includes(survey.roleOf(name))),
  );
}

/** The channels that a procedure cannot do without and the recording lacks: any one of each list would do. */
export function missingChannels(recording: Recording, bench: Bench, options: TestOptions = {}): (readonly string[])[] {
  const test = prepareTest(bench, options);
  return lacking(surveyOf(recording, test), test);
}

/** A fit to wildly uneven samples can fail. The event is then kept with nothing measured, so that it cannot pass. */
const placed = (event: FoundEvent): FoundEvent =>
  Number.isFinite(event.from + event.to) ? event : { kind: event.kind, rule: event.rule, from: 0, to: 0, metrics: {} };

/** Finds, measures and judges the events of a recording. Bad data gives a verdict and findings, never an exception. */
export function analyse(recording: Recording, bench: Bench, options: TestOptions = {}): Result {
  const test = prepareTest(bench, options);
  const { design } = test;
  const survey = surveyOf(recording, test);
  const missing = lacking(survey, test);
  const found = (missing.length > 0 ? [] : design.observe(survey))
    .map(placed)
    .map((event) => withMetrics(event, design.derive?.(event.metrics, event.kind) ?? {}));
  const events = found.map((event) => ({
    kind: event.kind,
    start_s: event.from,
    end_s: event.to,
    onset_rule: event.rule,
    metrics: event.metrics,
    flaws: flawsOf(survey, event),
  }));
  const effect = test.requirements.length > 0 ? 'inconclusive' : 'reported';
  return judge(test, {
    input: 'recording',
    simulated: recording.simulated,
    started_at: isoTime(recording.startUs),
    rotary: test.rig.rotary ?? survey.motion()?.rotary ?? false,
    events,
    findings: [
      ...missing.map((any) =>
        finding('channel-missing', { effect: 'invalid', details: { channels: any.join(' / ') } }),
      ),
      ...recording.findings,
      ...conversionFindings(recording, bench),
      ...blindSpots(survey, found).map(({ reason, ...rest }) => finding(reason, { ...rest, effect })),
      ...cutOff(
        survey,
        found,
        test.requirements.flatMap(({ kinds }) => kinds),
      ),
      ...survey.findings(found.length > 0),
    ],
    instruments: [...recording.channels]
      .filter(([name]) => !conversionBehind(bench, name))
      .map(([name, { unit, time }]) =>
        instrumentOf(bench, name, {
          unit,
          samples: time.length,
          rate_hz: time.length > 1 ? 1 / survey.periodOf(time) : null,
        }),
      ),
  });
}
