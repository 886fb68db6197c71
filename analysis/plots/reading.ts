// What lets a reader check the reading by eye: the phases, the commands, and the deciding onset close up.
import type { Reading } from '../../core/run/plot.js';
import { type Check, type Result, worstVerdict } from '../../core/run/result.js';
import { applicationsOf } from '../events/applications.js';
import { allPhases } from '../phases/motion.js';
import { overlapping, type Span } from '../signal/series.js';
import type { Survey } from '../survey.js';

/** The close-up reaches this share of the event each way, and at least this many samples. */
const CLOSE_UP = { share: 0.08, samples: 12 };

export const stretchOf = ({ from, to }: Span) => ({ from_s: from, to_s: to });

/** How far inside its limits a value is, as a share of itself. */
const marginOf = ({ value, min, max }: Check): number =>
  value === null ? Infinity : Math.min(value - (min ?? -Infinity), (max ?? Infinity) - value) / (Math.abs(value) || 1);

function closeUpOf({ checks, events }: Result, period: number, shown: Span): Reading['closeUp'] {
  const timed = (index: number | null) => index !== null && !['recording', 'window'].includes(events[index].onset_rule);
  const own = checks.filter(({ event }) => timed(event));
  const worst = worstVerdict(own.map(({ verdict }) => verdict));
  const [deciding] = own.filter(({ verdict }) => verdict === worst).sort((a, b) => marginOf(a) - marginOf(b));
  const event = deciding?.event ?? events.findLastIndex((_, index) => timed(index));
  const { kind, onset_rule: rule, start_s, end_s } = events[event] ?? {};
  if (event < 0 || start_s === null || end_s === null) return undefined;
  const reach = Math.max(CLOSE_UP.share * (end_s - start_s), CLOSE_UP.samples * period);
  // A short event's dead time is a large share of it, and the close-up must show the rig answer.
  const [from_s, to_s] = [Math.max(shown.from, start_s - reach), Math.min(shown.to, start_s + 2 * reach)];
  return to_s > from_s ? { event, kind, rule, onset_s: start_s, from_s, to_s } : undefined;
}

export function readingOf(survey: Survey, result: Result, shown: Span): Reading | undefined {
  const motion = survey.motion();
  if (!motion) return undefined;
  const visible = (spans: readonly Span[]) =>
    overlapping(spans, shown).map(({ from, to }) => stretchOf({ from, to: Math.min(to, survey.span.to) }));
  const commands = ['drive_command', 'brake_command'].flatMap((role) => {
    const sensor = survey.sensor(role);
    return sensor ? { name: sensor.name, active: visible(survey.pulses(sensor, true)) } : [];
  });
  const pressed = survey
    .movements()
    .flatMap((move) =>
      applicationsOf(survey, move).map((one) => ({ rule: one.rule, from: one.from, to: Math.min(one.to, move.to) })),
    )
    .filter(({ rule }) => rule === 'brake_pressure');
  if (pressed.length > 0) commands.push({ name: survey.nameOf('brake_pressure'), active: visible(pressed) });
  const phases = overlapping(allPhases(motion), shown).map((phase) => ({ kind: phase.kind, ...stretchOf(phase) }));
  return { phases, commands, closeUp: closeUpOf(result, motion.sensor.period, shown) };
}
