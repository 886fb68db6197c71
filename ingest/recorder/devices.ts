import type { ClockOffset } from '../../archive/journal/clocks.js';
import type { SetAside } from '../../archive/journal/journal.js';
import type { Bench } from '../../core/bench/bench.js';
import { STANDARD_CHANNELS } from '../../core/bench/channels.js';
import { type Converter, converterFor, rawName } from '../../core/bench/conversion.js';
import type { TopicSpec } from '../../core/bench/topic-schema.js';
import { messageOf, quote } from '../../core/errors.js';
import { ProtocolError } from '../protocol/bytes.js';
import { nowUs } from '../protocol/clock.js';
import { CoarseTime } from '../protocol/coarse-time.js';
import { follow, isObject, jsonOf, readTime, readValue, readWord, textOf } from '../protocol/device-message.js';
import type { Frame } from '../protocol/frame.js';
import { jsonTopic } from '../protocol/topics.js';
import type { BenchContext } from './context.js';
import { DeviceStream } from './device-stream.js';

/** How long messages gather into one frame. */
const GATHER_MS = 20;
const MAX_UNKNOWN_KEYS = 256;
const MAX_PROBLEMS = 10_000;

export interface DevicesOptions extends BenchContext {
  readonly onFrame: (frame: Frame) => void;
  readonly setAside: (message: SetAside) => void;
}

/** How a channel's readings become samples. */
interface Inlet {
  readonly name: string;
  readonly unit: string;
  readonly converter?: Converter;
  /** Between samples, at the bench file's rate. */
  readonly periodUs?: number;
  /** Once a sample has come. */
  clock?: CoarseTime<Sample>;
}

/** When a message's values were measured. */
interface Moment {
  /** By the device, if it says. */
  readonly ownUs?: number;
  readonly arrivalUs: number;
  /** By arrival: earlier than that for all but the last row of a list. */
  readonly stampUs: number;
}

interface Sample {
  readonly moment: Moment;
  readonly inlet: Inlet;
  readonly value: number;
}

/** With no unit declared a value is in SI, and motion is linear unless the bench has an angular sensor. */
function inletOf(bench: Bench, name: string, given?: string, earlier?: Inlet): Inlet | undefined {
  if (bench.computed.has(name)) return undefined;
  const spec = bench.channels.get(name);
  const standard = STANDARD_CHANNELS.get(name)?.units;
  const rotary = [...bench.channels].some(
    ([key, { role = key, unit }]) => ['speed', 'position'].includes(role) && unit.dimension.includes('rad'),
  );
  const unit = given ?? spec?.unit.symbol ?? standard?.at(rotary ? -1 : 0);
  if (unit === undefined) return undefined;
  return {
    name,
    unit,
    converter: converterFor(bench, name, earlier?.converter),
    periodUs: spec?.rate && 1e6 / spec.rate,
    clock: undefined,
  };
}

const sourceOfTopic = (topic: string): string =>
  topic
    .replace(/[^A-Za-z0-9_]+/g, '-')
    .slice(-64)
    .replace(/^[-_]+/, '') || 'topic';

/** NaN where there is no reading, or one that is added to the problems. */
function numberIn(cell: unknown, channel: string, problems: string[], words?: TopicSpec['values']): number {
  try {
    return words ? readWord(cell, words, channel) : readValue(cell, channel);
  } catch (error) {
    problems.push(messageOf(error));
    return Number.NaN;
  }
}

/** Reads what a bench's devices with no agent publish: JSON, and the topics that the bench file maps. */
export class Devices {
  private readonly streams = new Map<string, DeviceStream>();
  private readonly inlets = new Map<string | TopicSpec, Inlet>();
  private readonly unknownKeys = new Set<string>();
  /** By source and channel, since devices with different clocks may share a topic. */
  private readonly clocks = new Map<string, CoarseTime<Sample>>();
  private timer?: NodeJS.Timeout;
  /** The latest message of any kind. */
  heard?: { readonly topic: string; readonly arrivalUs: number };

  /** Where the bench's devices publish JSON. */
  readonly jsonTopic: string;

  constructor(private options: DevicesOptions) {
    this.jsonTopic = jsonTopic(options.bench.name);
  }

  /** Reads on by an edited bench file. Measured zeros and encoders' turns are kept. */
  use(bench: Bench): void {
    const earlier = [...this.inlets];
    this.options = { ...this.options, bench };
    this.inlets.clear();
    this.unknownKeys.clear();
    for (const [key, was] of earlier) {
      const successor =
        typeof key === 'string'
          ? key
          : bench.topics?.find(({ topic, channel }) => topic === key.topic && channel === key.channel);
      const inlet = inletOf(bench, was.name, typeof successor === 'object' ? successor.unit : undefined, was);
      if (successor && inlet) this.inlets.set(successor, inlet);
    }
  }

  /** Takes every sample that it can from a message, and sets the message aside if there was one that it could not. */
  receive(topic: string, payload: Buffer, arrivalUs: number): void {
    const { setAside } = this.options;
    const problems: string[] = [];
    this.heard = { topic, arrivalUs };
    try {
      const text = textOf(payload);
      if (topic === this.jsonTopic) this.readObjects(jsonOf(text), arrivalUs, problems);
      else this.readMapped(topic, text, arrivalUs, problems);
    } catch (error) {
      problems.push(messageOf(error));
    }
    if (problems.length > 0) setAside({ topic, payload, reason: problems[0] });
    this.timer ??= setTimeout(() => this.gather(), GATHER_MS);
  }

  /** Makes frames of all but the first samples of a clock that is still being judged. */
  gather(): void {
    clearTimeout(this.timer);
    for (const clock of this.clocks.values()) clock.settleIfDue(nowUs());
    for (const stream of this.streams.values()) stream.flush();
    const holding = [...this.clocks.values()].some((clock) => clock.holding);
    this.timer = holding ? setTimeout(() => this.gather(), GATHER_MS) : undefined;
  }

  flush(): void {
    for (const clock of this.clocks.values()) clock.settle();
    this.gather();
  }

  /** What arrives from now on goes in new streams, so that a run can tell it from what came before. */
  restart(): void {
    for (const stream of this.streams.values()) stream.restart();
  }

  clockOf(source: string): ClockOffset | undefined {
    return this.streams.get(source)?.clock;
  }

  private stream(source: string): DeviceStream {
    const stream = this.streams.get(source) ?? new DeviceStream(source, this.options.onFrame);
    this.streams.set(source, stream);
    return stream;
  }

  /** A mapped channel has an inlet of its own, since a converter follows one device. */
  private inlet(channel: string, mapping?: TopicSpec): Inlet | undefined {
    const key = mapping ?? channel;
    let inlet = this.inlets.get(key);
    if (inlet) return inlet;
    inlet = inletOf(this.options.bench, channel, mapping?.unit);
    if (inlet) this.inlets.set(key, inlet);
    return inlet;
  }

  private readObjects(content: unknown, arrivalUs: number, problems: string[]): void {
    const stream = this.stream('json');
    const rows = Array.isArray(content) ? content : [content];
    const periodUs = rows.length > 1 ? this.periodOf(rows[0]) : 0;
    for (const [i, row] of rows.entries()) {
      try {
        if (!isObject(row)) throw new ProtocolError('it must be an object like {"speed": 12.5}, or a list of them');
        const wantedUs = arrivalUs - Math.round((rows.length - 1 - i) * periodUs);
        const moment = this.momentOf(stream, row.time, wantedUs, arrivalUs);
        let [known, unknown] = [0, ''];
        for (const key in row) {
          if (key === 'time') continue;
          const inlet = this.inlet(key);
          if (inlet) {
            known++;
            this.take(stream, inlet, numberIn(row[key], key, problems), moment);
          } else {
            unknown ||= key;
            if (this.isNewKey(key)) problems.push(this.unknown(key));
          }
        }
        if (known === 0) problems.push(unknown ? this.unknown(unknown) : 'it names no channel');
      } catch (error) {
        problems.push(messageOf(error));
      }
      // Errors are slow to make, and the other benches are waiting.
      if (problems.length > MAX_PROBLEMS) {
        problems[0] += `; after ${MAX_PROBLEMS} such mistakes the rest of the list was not read`;
        return;
      }
    }
  }

  /** A list with no times is spread back from its arrival at the bench file's rate, or else 1 µs apart. */
  private periodOf(row: unknown): number {
    const periods = Object.keys(isObject(row) ? row : {}).flatMap((key) => this.inlet(key)?.periodUs ?? []);
    return periods.length > 0 ? Math.min(...periods) : 1;
  }

  /** A key such as `rssi` may come with every sample, so beside known channels it is counted only once. */
  private isNewKey(key: string): boolean {
    const short = key.slice(0, 80);
    if (this.unknownKeys.has(short) || this.unknownKeys.size >= MAX_UNKNOWN_KEYS) return false;
    this.unknownKeys.add(short);
    return true;
  }

  private unknown(key: string): string {
    return `${quote(key)} is not a channel of bench ${this.options.bench.name}; correct it, or add it to the bench file`;
  }

  private readMapped(topic: string, text: string, arrivalUs: number, problems: string[]): void {
    const stream = this.stream(sourceOfTopic(topic));
    const mappings = this.options.bench.topics?.filter((mapping) => mapping.topic === topic) ?? [];
    const content = mappings.some(({ path }) => path.length > 0) ? jsonOf(text) : text.replace(/^"(.*)"$/, '$1');
    // A device may report its channels in turn, so a message need not hold them all.
    const present = mappings.filter(({ path }) => follow(content, path) !== undefined);
    if (present.length === 0) problems.push(`it has nothing at ${quote(mappings[0].path.join('.'))}`);
    let untimed: Moment | undefined;
    for (const mapping of present) {
      const { channel, path, values } = mapping;
      const time = mapping.time && follow(content, mapping.time);
      const moment = (time == null && untimed) || this.momentOf(stream, time, arrivalUs, arrivalUs);
      if (time == null) untimed = moment;
      const [inlet, cell] = [this.inlet(channel, mapping), follow(content, path)];
      if (inlet) this.take(stream, inlet, numberIn(cell, channel, problems, values), moment);
    }
  }

  private momentOf(stream: DeviceStream, written: unknown, wantedUs: number, arrivalUs: number): Moment {
    if (written == null) return { arrivalUs, stampUs: stream.stamp(wantedUs, arrivalUs) };
    return { ownUs: readTime(written), arrivalUs, stampUs: wantedUs };
  }

  private take(stream: DeviceStream, inlet: Inlet, value: number, moment: Moment): void {
    if (Number.isNaN(value)) return;
    const sample = { moment, inlet, value };
    inlet.clock ??= this.coarseTimeOf(stream, inlet.name);
    if (moment.ownUs === undefined) {
      inlet.clock.settle();
      this.store(stream, sample, moment.stampUs, true);
    } else inlet.clock.take(moment.ownUs, moment.arrivalUs, inlet.name, sample);
  }

  private coarseTimeOf(stream: DeviceStream, channel: string): CoarseTime<Sample> {
    const key = `${stream.source} ${channel}`;
    const clock = this.clocks.get(key) ?? new CoarseTime((one, byArrival) => this.place(stream, one, byArrival));
    this.clocks.set(key, clock);
    return clock;
  }

  /** A sample that came with a time. */
  private place(stream: DeviceStream, sample: Sample, byArrival: boolean): void {
    const { inlet } = sample;
    const { arrivalUs, stampUs, ownUs = stampUs } = sample.moment;
    stream.noteOwnTime(byArrival ? arrivalUs : ownUs, arrivalUs);
    this.store(stream, sample, byArrival ? stream.restamp(inlet.name, stampUs, arrivalUs) : ownUs, byArrival);
    if (!byArrival) return;
    const { bench, complain } = this.options;
    const coarse = `the times of ${stream.source} are too coarse for its rate, so its samples are stamped on arrival`;
    complain(`coarse ${bench.name}`, `${bench.name}: ${coarse}; send the time with more digits`);
  }

  private store(stream: DeviceStream, sample: Sample, timeUs: number, stamped: boolean): void {
    const { name, unit, converter } = sample.inlet;
    let { value } = sample;
    if (converter) {
      stream.add(rawName(name), converter.rawUnit, timeUs, value, stamped);
      value = converter.convert(value, timeUs);
      const { bench, complain } = this.options;
      if (converter.fault) complain(`${bench.name} ${name}`, `${bench.name}: ${name} has no value: ${converter.fault}`);
    }
    stream.add(name, unit, timeUs, Number.isFinite(value) ? value : Number.NaN, stamped);
  }
}
