import { extended } from '../../core/extended.js';
import type { PhaseKind } from '../../core/run/plot.js';
import { allPhases, type Motion } from '../phases/motion.js';
import type { Pulse } from '../sensors/commands.js';
import { lengthOf, overlap, overlapping } from '../signal/series.js';

/** A command looks inverted if it is on for less than the first share of its work, and more than the second of the rest. */
const SHARES = { work: 0.25, idle: 0.75 };

const PHASES: Readonly<Record<string, { work: readonly PhaseKind[]; idle: readonly PhaseKind[] }>> = {
  drive_command: { work: ['speeding-up', 'steady'], idle: ['rest'] },
  brake_command: { work: ['slowing'], idle: ['speeding-up', 'steady'] },
};

/** Whether a command is off while the rig does what it asks for, and on while it does not. */
export function looksInverted(role: string, pulses: readonly Pulse[], motion: Motion): boolean {
  const phases = allPhases(motion);
  // Weighed by the speed lost, a long coast does not count against the brake.
  const shareOn = (kinds: readonly PhaseKind[]) => {
    const own = kinds.includes('slowing')
      ? motion.movements
          .flatMap((movement) => movement.phases)
          .filter(({ kind }) => kind === 'slowing')
          .flatMap(({ pieces }) =>
            pieces.map((piece) => extended(piece, { weight: Math.abs(piece.initial - piece.final) })),
          )
      : phases.filter(({ kind }) => kinds.includes(kind)).map((phase) => extended(phase, { weight: lengthOf(phase) }));
    let [on, all] = [0, 0];
    for (const span of own) {
      all += span.weight;
      for (const pulse of overlapping(pulses, span)) on += (span.weight * overlap(pulse, span)) / lengthOf(span);
    }
    return on / all;
  };
  const changes = pulses.some(({ before, to }) => before !== undefined || to < Infinity);
  return changes && shareOn(PHASES[role].idle) > SHARES.idle && shareOn(PHASES[role].work) < SHARES.work;
}
