import { z } from 'zod';
import { InputError } from '../../../core/errors.js';
import { positive, word } from '../../../core/schema.js';
import { formatQuantity } from '../../../core/wording/display.js';
import type { Metrics } from '../../events/event.js';
import { untilSettled } from '../../events/settling.js';
import { derive } from '../../measuring/estimate.js';
import { meanLevel, peakLevel } from '../../measuring/levels.js';
import type { Span } from '../../signal/series.js';
import type { Survey } from '../../survey.js';
import { type Effort, eventsOf, TRAVEL_METRICS, travelsGoing, type Way } from '../lifting.js';
import { choose, type Design, defineProcedure, MOTION } from '../rig.js';
import { areasOf, type Parameters } from './parameters.js';

export const PILOTS = ['direct', 'remote', 'mixed'] as const;

/** The channel, or the role, that measures each pressure. */
const PRESSURES = Object.entries({ pump: 'pressure_pump', cap: 'pressure_out', rod: 'pressure_in' });
const STEADY = PRESSURES.map(([place, channel]) => [`${place}_pressure`, channel] as const);
const PEAKS = PRESSURES.map(([place, channel]) => [`peak_${place}_pressure`, channel] as const);

/** Oil flows into the rod end only while the pump is above it. */
const EFFORT: Effort = { high: 'pressure_pump', low: 'pressure_in', changesSign: true };

function observe(way: Way, survey: Survey) {
  const read = (metrics: typeof STEADY | typeof PEAKS, level: typeof meanLevel, span: Span | undefined): Metrics =>
    Object.fromEntries(metrics.map(([metric, channel]) => [metric, span && level(survey.signal(channel), span)]));
  return travelsGoing(way, survey, EFFORT).flatMap((travel) => {
    const { start, stop, movement } = travel;
    // The two spans meet, and reach past the standstill, so that no pressure of the travel escapes its limit.
    const driven = start && { from: start.from, to: stop?.from ?? movement.to };
    const braked = stop && untilSettled(survey.deltaP(), stop, stop.quietUntil);
    return eventsOf(travel, {
      start: { ...read(STEADY, meanLevel, start?.settled), ...read(PEAKS, peakLevel, driven) },
      stop: read(PEAKS, peakLevel, braked),
    });
  });
}

/** `area` is the one that the pump feeds. */
const measuring = (way: Way, area: number): Pick<Design, 'observe' | 'derive'> => ({
  observe: (survey) => observe(way, survey),
  derive: (metrics) => ({
    mean_speed: derive([metrics.travel_distance, metrics.travel_time], (s, t) => s / t) ?? metrics.mean_speed,
    hydraulic_power:
      derive([metrics.pump_pressure, metrics.steady_speed], (P, v) => P * v * area) ?? metrics.hydraulic_power,
  }),
});

const valveDrop = ({ directional_valve: { drop, at_flow } }: Parameters, Q: number) => drop * (Q / at_flow) ** 2;

const liftSettings = z.strictObject({ flow: positive('m³/s').optional(), load: positive('N').optional() });
const lowerSettings = liftSettings.extend({ pilot: word.optional() });

function designLower(parameters: Parameters, given: z.output<typeof lowerSettings>): Design {
  const { flow: Q = parameters.flow, load = parameters.load } = given;
  const { valve_setting: Ps, pilot_ratio: α, pulley_factor: f, fittings_drop } = parameters;
  const { piston, annulus, ratio: β } = areasOf(parameters);
  const Pw = load / annulus / f;
  if (Pw >= Ps) {
    const [pressure, setting] = [Pw, Ps].map((value) => formatQuantity({ value, unit: 'Pa' }));
    throw new InputError(
      `this load makes ${pressure}, which a valve set to ${setting} cannot hold; check --set load and valve_setting`,
    );
  }
  const caps: Record<(typeof PILOTS)[number], number> = {
    direct: (Ps - Pw) / β,
    remote: Ps / α,
    mixed: (Ps - Pw) / (α + β),
  };
  const [pilot, cap] = choose(caps, 'pilot', given.pilot);
  const supply = (cap_pressure: number) => {
    const pump_pressure = cap_pressure + valveDrop(parameters, Q) + fittings_drop;
    return { cap_pressure, pump_pressure, hydraulic_power: pump_pressure * Q };
  };
  return {
    setup: { pilot, flow: Q, load, load_pressure: Pw, valve_setting: Ps, pilot_ratio: α, area_ratio: β },
    alternatives: Object.entries(caps).flatMap(([other, P]) => (other === pilot ? [] : { pilot: other, ...supply(P) })),
    predictions: { steady_speed: Q / piston, rod_pressure: Pw + β * cap, ...supply(cap) },
    ...measuring('lower', piston),
  };
}

function designLift(parameters: Parameters, given: z.output<typeof liftSettings>): Design {
  const { flow: Q = parameters.flow, load = parameters.load } = given;
  const { pulley_factor: f, fittings_drop, check_valve_drop } = parameters;
  const { annulus, ratio: β } = areasOf(parameters);
  const Pw = (load / annulus) * f;
  const cap = valveDrop(parameters, β * Q);
  const rod = Pw + β * cap;
  const pump = rod + valveDrop(parameters, Q) + fittings_drop + check_valve_drop;
  return {
    setup: { flow: Q, load, load_pressure: Pw, area_ratio: β },
    predictions: {
      steady_speed: Q / annulus,
      rod_pressure: rod,
      cap_pressure: cap,
      pump_pressure: pump,
      hydraulic_power: pump * Q,
    },
    ...measuring('lift', annulus),
  };
}

const [steady, peaks] = [STEADY, PEAKS].map((metrics) => metrics.map(([metric]) => metric));
const common = {
  needs: [MOTION],
  metrics: {
    start: [...TRAVEL_METRICS.start, ...steady, 'hydraulic_power', ...peaks],
    stop: [...TRAVEL_METRICS.stop, ...peaks],
    snub: TRAVEL_METRICS.snub,
  },
  plotted: Object.fromEntries([...STEADY, ...PEAKS]),
};

export const lower = defineProcedure({ ...common, settings: lowerSettings, design: designLower });
export const lift = defineProcedure({ ...common, settings: liftSettings, design: designLift });
