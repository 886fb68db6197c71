/** HBM catman's binary file (.bin). */
import type { TableFile } from '../../table.js';
import { EPOCH_RANGE } from '../../time/time-base.js';
import { type ByteFile, withBytes } from '../binary/bytes.js';
import { channelTable, MAX_SAMPLES } from '../binary/channel-table.js';
import type { BinaryChannel } from '../binary/channels.js';
import { type CatmanChannel, RANGE_BYTES, readHeader } from './header.js';

/** What catman stores for an overflow or an open sensor. */
const NO_READING = -1e6;
const FULL_SCALE = 32767;
const PIECE_SAMPLES = 1 << 17;
/** catman works its times out from a step in single precision. */
const TIME_PRECISION = 1e-6;
const DAY_S = 86_400;
const DAYS_TO_1970 = 25_569;
const TIME_CHANNEL = /^(time|zeit|tiempo|temps)\b(.*(sample rate|me(ss|ß)rate|device|muestreo|\d)|$)/i;
const CLOCK_CHANNEL = /hardware ?(time|zeit)|\b(ntp|ptp|irig)\b/i;

const heldOf = ({ size }: ByteFile, { count, offset, sampleBytes }: CatmanChannel) =>
  Math.max(0, Math.min(count, Math.floor((size - offset) / (sampleBytes || 1))));

/** For two-byte samples: what 0 stands for, and what one count adds. */
function rangeOf(file: ByteFile, { offset, sampleBytes }: CatmanChannel) {
  if (sampleBytes !== 2) return { min: 0, resolution: 0 };
  const range = file.read(offset - RANGE_BYTES, RANGE_BYTES);
  return { min: range.readDoubleLE(0), resolution: (range.readDoubleLE(8) - range.readDoubleLE(0)) / FULL_SCALE };
}

function readSamples(file: ByteFile, channel: CatmanChannel, count: number): Float64Array {
  const { offset, sampleBytes } = channel;
  const values = new Float64Array(count);
  if (count === 0) return values;
  const { min, resolution } = rangeOf(file, channel);
  for (let from = 0; from < count; from += PIECE_SAMPLES) {
    const length = Math.min(PIECE_SAMPLES, count - from);
    const bytes = file.read(offset + from * sampleBytes, length * sampleBytes);
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    for (let k = 0; k < length; k++) {
      let value: number;
      if (sampleBytes === 8) value = view.getFloat64(k * 8, true);
      else if (sampleBytes === 4) value = view.getFloat32(k * 4, true);
      else value = min + view.getInt16(k * 2, true) * resolution;
      values[from + k] = value === NO_READING ? Number.NaN : value;
    }
  }
  return values;
}

/** One overflow stretches the range of two-byte samples to a million, and the readings fall between its steps. */
function refusalOf(file: ByteFile, channel: CatmanChannel): string | undefined {
  if (!channel.numeric || heldOf(file, channel) === 0) return undefined;
  const { min, resolution } = rangeOf(file, channel);
  if (min !== NO_READING || resolution === 0) return undefined;
  return `an overflow has left its 2-byte samples in steps of ${resolution.toPrecision(3)}; save it with 4 or 8 bytes`;
}

/** A time channel's first value, and whether the rest only repeat the header's step, less exactly. */
function surveyTimes(file: ByteFile, channel: CatmanChannel) {
  const times = readSamples(file, channel, Math.min(heldOf(file, channel), MAX_SAMPLES));
  const { resolution } = rangeOf(file, channel);
  const slack = (time: number) => resolution + Math.abs(time) * TIME_PRECISION + channel.step / 100;
  const even =
    channel.step > 0 && times.every((time, k) => Math.abs(time - times[0] - k * channel.step) <= slack(time));
  return { first: times[0], even };
}

function localStart(days: number): string | undefined {
  const date = new Date(Math.round((days - DAYS_TO_1970) * DAY_S * 1000));
  return date.getTime() > 0 && date.getUTCFullYear() <= 9999 ? date.toISOString().slice(0, -1) : undefined;
}

export const openCatman = (path: string): Promise<TableFile> =>
  withBytes(path, (file) => {
    const all = readHeader(file);
    const inSeconds = (name: RegExp) =>
      all.filter((one) => one.numeric && one.unit === 's' && name.test(one.name) && heldOf(file, one) > 0);
    const stored = (channel: CatmanChannel): BinaryChannel => {
      const count = heldOf(file, channel);
      return {
        name: channel.name,
        unit: channel.unit,
        count,
        lost: channel.count - count,
        holds: channel.numeric ? undefined : 'text',
        refusal: refusalOf(file, channel),
        load: () => withBytes(path, (again) => readSamples(again, channel, count)),
      };
    };
    const clocks = inSeconds(CLOCK_CHANNEL);
    const timers = inSeconds(TIME_CHANNEL)
      .filter((channel) => !clocks.includes(channel))
      .map((channel) => ({ channel, stored: stored(channel), ...surveyTimes(file, channel) }));
    const began = (timers.at(0)?.channel ?? all.at(0))?.began ?? 0;

    const timeOf = (channel: CatmanChannel): BinaryChannel['time'] => {
      const { count, step } = channel;
      const fitting = timers.filter(({ channel: timer }) => {
        const stepsAgree = !(step > 0 && timer.step > 0) || Math.abs(timer.step / step - 1) < TIME_PRECISION;
        return timer.count === count && stepsAgree;
      });
      // Each device's time channel comes before its own channels.
      const timer = fitting.findLast((one) => one.channel.offset <= channel.offset) ?? fitting.at(0);
      if (timer) return timer.even ? { first: timer.first, step: step > 0 ? step : timer.channel.step } : timer.stored;
      return step > 0 ? { first: channel.began > 0 ? (channel.began - began) * DAY_S : 0, step } : undefined;
    };

    // An amplifier's own clock is in UTC. Four bytes cannot hold it.
    const clock = clocks.find(({ sampleBytes }) => sampleBytes !== 4);
    const clockTime = clock && timeOf(clock);
    const epoch = clock && clockTime && 'first' in clockTime ? readSamples(file, clock, 1)[0] - clockTime.first : 0;
    // One that was never set is not within a day of the computer's.
    const isSet = epoch > EPOCH_RANGE[0] && Math.abs(epoch - (began - DAYS_TO_1970) * DAY_S) < DAY_S;
    const channels = all
      .filter((channel) => !timers.some((timer) => timer.channel === channel))
      .map((channel) => ({ ...stored(channel), time: timeOf(channel), startUs: isSet ? epoch * 1e6 : undefined }));
    const cut = all.some((channel) => heldOf(file, channel) < channel.count);
    return channelTable({ path, format: 'catman binary', channels, start: localStart(began), cut });
  });
