import { valueOn } from '../../core/bench/conversion.js';
import { siSymbol } from '../../core/units.js';
import type { Zeroing, ZeroRequest } from '../../dashboards/console/api/sensors.js';
import { average, curveOf, rawUnitOf, restingBench, sensorOf } from './averaging.js';
import type { LiveBench } from './listening.js';
import { refuse } from './refusals.js';
import { amount, now, rounded, saveAdjustment, whoIs } from './saving.js';

/** A sound sensor's zero is seldom off by more than this share of its span, so more suggests a load. */
const LARGE_OF_SPAN = 0.05;

/** Takes the channels' present readings as their zero: all of them, or none. */
export async function zeroChannels(live: LiveBench, request: ZeroRequest): Promise<Zeroing> {
  const who = whoIs(request.by);
  const names = [...new Set(request.channels)];
  const bench = await restingBench(live);
  const averages = await average(live, bench, names, request.seconds);
  // The tare comes from the device's own numbers and replaces the one before, so it is never subtracted twice.
  const tares = averages.map(({ untared }) => rounded(untared.mean));
  if (tares.some(Number.isNaN)) throw refuse.noValue(names[tares.findIndex(Number.isNaN)]);
  const at = now();
  const behind = await saveAdjustment(live, bench, names, (entry, i) => {
    const { unit, conversion } = sensorOf(bench, names[i]);
    const [tare, raw, curve] = [amount(tares[i], unit), rawUnitOf(bench, names[i]), curveOf(bench, names[i])];
    if (conversion) entry.amend({ tare });
    else if (raw.symbol === unit.symbol) entry.convertBy({ type: 'tare', tare });
    else {
      const [scale, offset] = [rounded(raw.factor / unit.factor), amount(valueOn(curve, 0), unit)];
      entry.convertBy({ type: 'linear', raw_unit: raw.symbol, scale, offset, tare });
    }
    entry.set('zeroed', { at, ...who, tare });
  });
  const channels = names.map((channel, i) => {
    const { unit, range, conversion } = sensorOf(bench, channel);
    const tare = tares[i] * unit.factor;
    return {
      channel,
      unit: siSymbol(unit),
      bench_unit: unit.symbol,
      tare,
      change: conversion?.tareSeconds === undefined ? tare - (conversion?.tare ?? 0) * unit.factor : null,
      sd: averages[i].untared.sd * unit.factor,
      samples: averages[i].samples,
      large: range !== undefined && Math.abs(tare) > LARGE_OF_SPAN * (range[1] - range[0]),
      taken_up: !behind.includes(channel),
    };
  });
  return { bench: bench.name, at, by: who.by ?? null, channels };
}
