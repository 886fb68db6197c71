// What the rigs that raise and lower a load have in common.
import { finding } from '../../core/run/findings.js';
import type { FoundEvent, Metrics } from '../events/event.js';
import { SNUB_METRICS } from '../events/snub.js';
import { START_METRICS } from '../events/start.js';
import { STOP_METRICS } from '../events/stop.js';
import { findTravels, type Travel } from '../events/travel.js';
import type { Estimate } from '../measuring/estimate.js';
import { elapsed } from '../measuring/kinematics.js';
import { integral, mean, type Span } from '../signal/series.js';
import type { Survey } from '../survey.js';

export type Way = 'lift' | 'lower';

export const TRAVEL_METRICS = {
  start: [...START_METRICS, 'peak_delta_p', 'steady_delta_p', 'travel_time', 'travel_distance', 'mean_speed'],
  stop: [...STOP_METRICS, 'peak_delta_p'],
  snub: [...SNUB_METRICS, 'peak_delta_p'],
};

/** A sensor's sign is arbitrary, so pressures tell up from down: `high − low` is greater while lifting. */
export interface Effort {
  readonly high: string;
  readonly low: string;
  /** It is also above zero only while lifting, so one movement is enough to tell. */
  readonly changesSign: boolean;
}

/** The effort in the middle of the movements one way; undefined without any, or without two sound sensors. */
function effortOf(survey: Survey, travels: readonly Travel[], direction: number, { high, low }: Effort) {
  const spans = travels.map(({ movement }) => movement).filter((movement) => movement.direction === direction);
  const [plus, minus] = [high, low].map((name) => {
    const sensor = survey.sensor(name);
    if (!sensor || spans.length === 0 || survey.faultsOf(sensor).length > 0) return undefined;
    const middle = ({ from, to }: Span) => {
      const quarter = (to - from) / 4;
      return integral(sensor.series, from + quarter, to - quarter) / (2 * quarter);
    };
    return mean(spans.map(middle));
  });
  return plus === undefined || minus === undefined ? undefined : plus - minus;
}

/** Efforts closer than this share of the larger do not tell one way from the other. */
const ALIKE = 0.1;

/** The sign of the motion while lifting; undefined where the pressures don't show it. */
function upwardSign(survey: Survey, travels: readonly Travel[], effort: Effort): number | undefined {
  const [forward, backward] = [1, -1].map((direction) => effortOf(survey, travels, direction, effort));
  if (!effort.changesSign && (forward === undefined || backward === undefined)) return undefined;
  const [a, b] = [forward ?? 0, backward ?? 0];
  return Math.abs(a - b) > ALIKE * Math.max(Math.abs(a), Math.abs(b)) ? Math.sign(a - b) : undefined;
}

/** The travels that go the procedure's way. Where up cannot be told from down, all of them. */
export function travelsGoing(way: Way, survey: Survey, effort: Effort): Travel[] {
  const travels = findTravels(survey);
  const up = upwardSign(survey, travels, effort);
  const wanted = ({ movement }: Travel) => up === undefined || (movement.direction === up) === (way === 'lift');
  const others = travels.filter((travel) => !wanted(travel));
  survey.setAside.push(...others.map(({ movement }) => movement));
  if (others.length > 0) {
    const details = { count: others.length, at: { value: others[0].movement.from, unit: 's' } };
    survey.note(finding(way === 'lift' ? 'lowering-left-out' : 'lifting-left-out', { details }));
  }
  return travels.filter(wanted);
}

function wholeTravel({ start, stop }: Travel): Record<string, Estimate> {
  if (!start?.onset || !stop?.standstill) return {};
  return {
    travel_time: elapsed(start.onset, stop.standstill),
    travel_distance: start.kinematics.distance(start.onset, stop.standstill),
  };
}

/** Always a start and a stop: an end of the movement that was not seen must count against the run. */
export function eventsOf(travel: Travel, more: { start?: Metrics; stop?: Metrics }): FoundEvent[] {
  const { from, to, fromRest, toRest } = travel.movement;
  const unseen = { rule: 'recording', metrics: {} } as const;
  const start = travel.start ?? { ...unseen, kind: 'start', from, to: from, cut: fromRest ? undefined : 'begins' };
  const stop = travel.stop ?? { ...unseen, kind: 'stop', from: to, to, cut: toRest ? undefined : 'ends' };
  return [
    { ...start, metrics: { ...start.metrics, ...wholeTravel(travel), ...more.start } },
    ...travel.snubs,
    { ...stop, metrics: { ...stop.metrics, ...more.stop } },
  ];
}
