/** A waveform's times, from its `wf_` properties. */
import { findUnit } from '../../../../core/units.js';
import type { BinaryChannel } from '../binary/channels.js';
import type { TdmsObject } from './survey.js';

export function waveformTimes({ properties, restarts, count }: TdmsObject): Pick<BinaryChannel, 'time' | 'startUs'> {
  const [increment, offset = 0, start] = ['wf_increment', 'wf_start_offset', 'wf_start_time'].map((name) =>
    properties.get(name),
  );
  // A spectrum is a waveform too, with steps in Hz.
  const unit = findUnit(String(properties.get('wf_xunit_string') || 's'));
  if (typeof increment !== 'number' || !unit || unit.dimension !== findUnit('s')?.dimension) return {};
  const [first, step] = [Number(offset) * unit.factor, increment * unit.factor];
  // LabVIEW counts from 1904, so a start in that year is no date.
  const startUs = typeof start === 'number' && start > 0 ? start : undefined;

  // Where the logger paused, a later start doesn't follow from the samples before it.
  const bursts = [{ sample: 0, time: first }];
  for (const restart of restarts) {
    const { sample, time } = bursts[bursts.length - 1];
    const stated = first + (restart.startUs - Number(start)) / 1e6;
    const follows = Math.abs(stated - time - (restart.sample - sample) * step) <= step / 2 + 1e-6;
    if (!follows && restart.sample < count) bursts.push({ sample: restart.sample, time: stated });
  }
  if (bursts.length === 1) return { time: { first, step }, startUs };
  const load = () => {
    const times = new Float64Array(count);
    for (const [k, { sample, time }] of bursts.entries()) {
      const end = bursts[k + 1]?.sample ?? count;
      for (let row = sample; row < end; row++) times[row] = time + (row - sample) * step;
    }
    return times;
  };
  return { time: { name: 'time', unit: 's', count, load }, startUs };
}
