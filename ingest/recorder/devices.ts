import type { ClockOffset } from '../../archive/journal/clocks.js';
import type { SetAside } from '../../archive/journal/journal.js';
import type { Bench } from '../../core/bench/bench.js';
import { STANDARD_CHANNELS } from '../../core/bench/channels.js';
import { type Converter, converterFor, rawName } from '../../core/bench/conversion.js';
import type { TopicSpec } from '../../core/bench/topic-schema.js';
import { messageOf, quote } from '../../core/errors.js';
import { ProtocolError } from '../protocol/bytes.js';
import { follow, isObject, jsonOf, readTime, readValue, textOf } from '../protocol/device-message.js';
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
  };
}

const sourceOfTopic = (topic: string): string =>
  topic
    .replace(/[^A-Za-z0-9_]+/g, '-')
    .slice(-64)
    .replace(/^[-_]+/, '') || 'topic';

/** Reads what a bench's devices with no agent publish: JSON, and the topics that the bench file maps. */
export class Devices {
  private readonly streams = new Map<string, DeviceStream>();
  private readonly inlets = new Map<string | TopicSpec, Inlet>();
  private readonly unknownKeys = new Set<string>();
  private timer?: NodeJS.Timeout;

  constructor(private options: DevicesOptions) {}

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
    const { bench, setAside } = this.options;
    const problems: string[] = [];
    try {
      const text = textOf(payload);
      if (topic === jsonTopic(bench.name)) this.readObjects(jsonOf(text), arrivalUs, problems);
      else this.readMapped(topic, text, arrivalUs, problems);
    } catch (error) {
      problems.push(messageOf(error));
    }
    if (problems.length > 0) setAside({ topic, payload, reason: problems[0] });
    this.timer ??= setTimeout(() => this.flush(), GATHER_MS);
  }

  flush(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    for (const stream of this.streams.values()) stream.flush();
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
        const timeUs = this.timeOf(stream, row.time, wantedUs, arrivalUs);
        let [known, unknown] = [0, ''];
        for (const key in row) {
          if (key === 'time') continue;
          const inlet = this.inlet(key);
          if (inlet) {
            known++;
            this.take(stream, inlet, row[key], timeUs, row.time == null, problems);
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
    let stampUs: number | undefined;
    for (const mapping of present) {
      const time = mapping.time && follow(content, mapping.time);
      if (time == null) stampUs ??= stream.stamp(arrivalUs, arrivalUs);
      const timeUs = time == null && stampUs ? stampUs : this.timeOf(stream, time, arrivalUs, arrivalUs);
      const inlet = this.inlet(mapping.channel, mapping);
      if (inlet) this.take(stream, inlet, follow(content, mapping.path), timeUs, time == null, problems);
    }
  }

  private timeOf(stream: DeviceStream, written: unknown, wantedUs: number, arrivalUs: number): number {
    if (written == null) return stream.stamp(wantedUs, arrivalUs);
    const timeUs = readTime(written);
    stream.noteOwnTime(timeUs, arrivalUs);
    return timeUs;
  }

  private take(
    stream: DeviceStream,
    inlet: Inlet,
    cell: unknown,
    timeUs: number,
    stamped: boolean,
    problems: string[],
  ) {
    const { name, unit, converter } = inlet;
    let value: number;
    try {
      value = readValue(cell, name);
    } catch (error) {
      problems.push(messageOf(error));
      return;
    }
    if (Number.isNaN(value)) return;
    if (converter) {
      stream.add(rawName(name), converter.rawUnit, timeUs, value, stamped);
      value = converter.convert(value, timeUs);
      const { bench, complain } = this.options;
      if (converter.fault) complain(`${bench.name} ${name}`, `${bench.name}: ${name} has no value: ${converter.fault}`);
    }
    stream.add(name, unit, timeUs, Number.isFinite(value) ? value : Number.NaN, stamped);
  }
}
