import type { Bench } from '../../core/bench/bench.js';
import { DELTA_P } from '../../core/bench/delta-p.js';
import { asWritten, inOtherUnit } from '../../core/digits.js';
import { type Channel, lowerBound, type Recording } from '../../core/run/recording.js';
import { sampleField } from '../../core/site/influx-schema.js';
import { parseUnit } from '../../core/units.js';
import { recordedDeltaP, roundedDeltaP } from '../computed/delta-p.js';
import { roundedComputed, withComputed } from '../computed/recording.js';
import { Extremes } from './extremes.js';
import { LineBuffer, seriesOf } from './writing/line-protocol.js';

const VALUES_PER_BATCH = 40_000;

function columnOf(name: string, channel: Channel, bench: Bench | undefined, from: number, to: number) {
  const given = parseUnit(channel.givenUnit);
  const wanted = bench?.channels.get(name)?.unit;
  const unit = wanted?.dimension === given.dimension ? wanted : given;
  const sent = channel.values.subarray(from, to).map((si) => asWritten(si, given));
  const values = unit.symbol === given.symbol ? sent : sent.map((value) => inOtherUnit(value, given, unit));
  return { field: sampleField(name, unit.symbol), values };
}

/**
 * A sealed run's samples and their extremes, as the points they were when live, each batch made when it is asked for.
 * A run that was read from a file has no source and was never live, so it gives none.
 */
export function sealedBatches(recording: Recording, benchName: string, bench: Bench | undefined): (() => string)[] {
  const { startUs } = recording;
  if (startUs === null) return [];
  // Channels share a line where they share a time base and their sources.
  const groups: [string, Channel][][] = [];
  const channels = new Map(withComputed(recording, bench));
  const deltaP = recordedDeltaP(recording, bench);
  if (deltaP) channels.set(DELTA_P, deltaP);
  for (const [name, channel] of channels) {
    const origins = JSON.stringify(channel.origins);
    const group = groups.find(
      ([[, other]]) => other.time === channel.time && JSON.stringify(other.origins) === origins,
    );
    if (group) group.push([name, channel]);
    else groups.push([[name, channel]]);
  }

  const batches: (() => string)[] = [];
  for (const group of groups) {
    const { time, origins = [] } = group[0][1];
    const rows = Math.ceil(VALUES_PER_BATCH / (group.length + 3));
    const starts = origins.map(({ from }, i) => (i === 0 ? 0 : lowerBound(time, from)));
    for (const [i, { source }] of origins.entries()) {
      const end = starts[i + 1] ?? time.length;
      for (let from = starts[i]; from < end; from += rows) {
        const to = Math.min(from + rows, end);
        batches.push(() => {
          const timesUs = time.subarray(from, to).map((seconds) => startUs + Math.round(seconds * 1e6));
          const columns = group.map(([name, channel]) => {
            const { field, values } = columnOf(name, channel, bench, from, to);
            if (channel === deltaP) return { field, values: roundedDeltaP(values, parseUnit(channel.givenUnit)) };
            return { field, values: bench?.computed.has(name) ? roundedComputed(values) : values };
          });
          const [tags, extremes] = [{ bench: benchName, source }, new Extremes()];
          extremes.note(tags, timesUs, columns);
          return extremes.writeTo(new LineBuffer().add(seriesOf('samples', tags), timesUs, columns)).lines.toString();
        });
      }
    }
  }
  return batches;
}
