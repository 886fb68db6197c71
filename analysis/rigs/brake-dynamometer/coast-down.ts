import type { Metrics } from '../../events/event.js';
import { derive, withPart } from '../../measuring/estimate.js';
import { fitPolynomial } from '../../signal/polynomial.js';
import { mean } from '../../signal/series.js';
import { defineProcedure, MOTION } from '../rig.js';
import { type Coast, findCoasts } from './coasts.js';
import { windageSpeed } from './drag.js';
import { freeRunning, freeRunningSettings } from './free-running.js';
import type { Parameters } from './parameters.js';

/** dv/dt = −b − c v² integrates to v = v₀ − b t − c ∫v² dt, which is linear in v₀, b and c and needs no derivative. */
function fitDrag(time: Float64Array, speeds: readonly number[]) {
  const v = Float64Array.from(speeds);
  const q = new Float64Array(v.length);
  for (let i = 1; i < v.length; i++) q[i] = q[i - 1] + ((v[i - 1] ** 2 + v[i] ** 2) / 2) * (time[i] - time[i - 1]);
  // With the straight line in time taken out of both, what is left of v is −c times what is left of the integral.
  const [V, Q] = [v, q].map((values) => {
    const [level, slope] = fitPolynomial({ time, values }, 1, time[0]).derivatives;
    return { slope, rest: values.map((value, i) => value - level - slope * (time[i] - time[0])) };
  });
  const c = -mean(V.rest.map((x, i) => x * Q.rest[i])) / mean(Q.rest.map((x) => x * x));
  return { b: -V.slope - c * Q.slope, c, residual: mean(V.rest.map((x, i) => (x + c * Q.rest[i]) ** 2)) };
}

function measureCoast({ kinematics, windows }: Coast, I: number, R: number, reference: number): Metrics {
  const time = Float64Array.from(windows, ({ from, to }) => (from + to) / 2);
  const { residual } = fitDrag(
    time,
    windows.map(({ value }) => value),
  );
  // What noise does not explain is a drag law that does not fit. That error is smooth, and does not average out.
  const misfit = Math.sqrt(Math.max(0, residual - 2 * mean(windows.map(({ error }) => error ** 2))) * windows.length);
  const speeds = windows.map((window) =>
    withPart(
      kinematics.speed(window.value, window.error, window),
      { source: 'method', channel: kinematics.motion.sensor.name },
      misfit,
    ),
  );
  return {
    bearing_drag: derive(speeds, (...v) => (I * fitDrag(time, v).b) / R),
    windage_drag: derive(speeds, (...v) => (I * fitDrag(time, v).c * (reference * R) ** 2) / R),
    highest_coast_speed: derive(speeds.slice(0, 1), (v) => v / R),
    lowest_coast_speed: derive(speeds.slice(-1), (v) => v / R),
  };
}

export const coastDown = defineProcedure({
  settings: freeRunningSettings,
  needs: [MOTION],
  metrics: {
    coast: ['bearing_drag', 'windage_drag', 'highest_coast_speed', 'lowest_coast_speed', 'drag_torque', 'drag_share'],
  },
  design(parameters: Parameters, given) {
    const setup = freeRunning(parameters, given);
    const { inertia: I, track_radius: R } = setup;
    const { design_deceleration: a } = parameters;
    const reference = windageSpeed(parameters);
    return {
      setup: { ...setup, windage_speed: reference, design_deceleration: a },
      predictions: {},
      radius: R,
      observe: (survey) =>
        findCoasts(survey).map((coast) => {
          const { from, to } = coast;
          return { kind: 'coast', from, to, rule: 'motion', metrics: measureCoast(coast, I, R, reference) };
        }),
      derive({ bearing_drag, windage_drag, highest_coast_speed, lowest_coast_speed, drag_torque: read }) {
        // A bearing that tightens as it slows shows as negative windage, and drags most at the end.
        const worst = (windage_drag?.value ?? 0) < 0 ? lowest_coast_speed : highest_coast_speed;
        const drag_torque =
          read ??
          derive(
            [bearing_drag, windage_drag, worst],
            (bearing, windage, omega) => bearing + windage * (omega / reference) ** 2,
          );
        return { drag_torque, drag_share: derive([drag_torque], (T) => T / ((I * a) / R)) };
      },
    };
  },
});
