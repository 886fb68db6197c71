import type { Bench } from '../../../../core/bench/bench.js';
import { type Converter, converterFor, rawName } from '../../../../core/bench/conversion.js';
import { CoarseTime } from '../../../protocol/coarse-time.js';
import type { Log } from '../../../protocol/link.js';
import type { Batch } from '../../source.js';
import { DeviceClock, type DeviceTime, LATE_US } from './device-clock.js';
import { Draft, type DraftColumn } from './draft.js';
import { Problems } from './problems.js';

/** The longest that a live source holds a sample before handing it to the spool. A killed agent loses that much. */
export const HOLD_MS = 50;
/** About 64 KiB. */
const VALUES_PER_FRAME = 8192;
/** A source with nothing to send says so after this many holds. */
const HOLDS_PER_HEARTBEAT = 10;

/** Where a device's number goes. */
export interface Target {
  readonly channel: string;
  /** The symbol of the unit that the number is in. */
  readonly unit: string;
  /** It is in the raw unit of the channel's conversion, and is yet to be converted. */
  readonly raw: boolean;
}

/** What a device gave for one instant. */
export interface Reading {
  readonly time?: DeviceTime;
  /** Readings of one kind should share one list, which spares looking up each target again. */
  readonly targets: readonly Target[];
  /** One for each target. */
  readonly values: readonly number[];
}

interface Arrived {
  readonly time: DeviceTime;
  readonly arrivalUs: number;
  /** Readings that arrive together are spread over the time before. */
  readonly stampUs: number;
  readonly sample: Reading;
}

/** The columns of a frame that take one target's numbers. */
interface Place {
  readonly column: DraftColumn;
  /** For a raw reading. */
  readonly converted?: { readonly column: DraftColumn; readonly channel: string; readonly converter: Converter };
}

const hasRoom = (draft: Draft, { targets }: Reading, stampedOnArrival: boolean): boolean =>
  draft.stampedOnArrival === stampedOnArrival &&
  draft.rows * (draft.columns.size + 2 * targets.length) < 2 * VALUES_PER_FRAME;

/** Stamps and converts a device's readings, and gathers them into batches. */
export class Collector {
  readonly problems: Problems;
  private readonly clock: DeviceClock<Reading>;
  private readonly coarse = new CoarseTime<Arrived>((arrived, byArrival) => this.place(arrived, byArrival));
  private readonly converters = new Map<string, Converter | undefined>();
  private readonly drafts: Draft[] = [];
  /** Where the values of the last row went. */
  private lastRow?: { readonly draft: Draft; readonly targets: readonly Target[]; readonly places: Place[] };
  private lastUs = 0;
  private lastArrivalUs = 0;
  private promisedUs = 0;
  private stampsOnArrival = false;
  /** Counted in holds rather than in time, so that waiting for the spool is not taken for the device's silence. */
  private idleHolds = 0;

  constructor(
    public bench: Bench,
    private readonly nowUs: () => number,
    private readonly log: Log,
  ) {
    this.problems = new Problems(log);
    const emit = (timeUs: number, reading: Reading) => this.append(timeUs, reading, false);
    this.clock = new DeviceClock({ promisedUs: () => this.promisedUs, emit }, this.problems);
  }

  get framesHeld(): number {
    return this.drafts.length;
  }

  /** Takes readings that arrived together, just now. */
  add(readings: readonly Reading[]): void {
    if (readings.length === 0) return;
    this.idleHolds = 0;
    const arrivalUs = this.nowUs();
    const sinceUs = arrivalUs - (this.coarse.holding ? this.lastArrivalUs : this.lastUs);
    const spacing = Math.max(0, Math.min(sinceUs, HOLD_MS * 1000)) / readings.length;
    this.lastArrivalUs = arrivalUs;
    for (let i = 0; i < readings.length; i++) {
      const sample = readings[i];
      const { time } = sample;
      const stampUs = arrivalUs - Math.round((readings.length - 1 - i) * spacing);
      if (time) {
        this.coarse.take(time.us, arrivalUs, sample.targets[0]?.channel ?? '', { time, arrivalUs, stampUs, sample });
      } else {
        this.coarse.settle();
        this.append(stampUs, sample, true);
      }
    }
  }

  /** Converts by an edited bench file from now on. Call it when no frame is held. */
  use(bench: Bench): void {
    this.bench = bench;
    this.lastRow = undefined;
    for (const [channel, earlier] of this.converters)
      this.converters.set(channel, converterFor(bench, channel, earlier));
  }

  /** The device was cut off. */
  interrupt(): void {
    this.coarse.settle();
    this.clock.interrupt();
  }

  /** What has come since the last call, or now and then a batch that only moves `until` on. */
  take(): Batch[] {
    const silent = ++this.idleHolds * HOLD_MS * 1000 >= LATE_US;
    this.coarse.settleIfDue(this.nowUs());
    if (silent) this.clock.settle();
    const batches = this.takeDrafts();
    if (batches.length > 0 || this.idleHolds % HOLDS_PER_HEARTBEAT !== 0) return batches;
    if (this.stampsOnArrival || silent || this.lastUs === 0) {
      this.promisedUs = this.nowUs() - (this.stampsOnArrival ? HOLD_MS * 1000 : LATE_US);
    }
    return [{ untilUs: Math.max(this.lastUs, this.promisedUs), blocks: [] }];
  }

  /** The last batches. It also reports the totals. */
  finish(): Batch[] {
    this.coarse.settle();
    this.clock.settle();
    const { measured } = this.clock.drift;
    if (measured !== undefined) {
      const how = `${Math.abs(Math.round(measured * 1e6))} ppm ${measured > 0 ? 'slow' : 'fast'}`;
      this.log(`the device's clock ran ${how}, which was corrected`);
    }
    const aheadS = (this.lastUs - this.nowUs()) / 1e6;
    if (aheadS > 1)
      this.log(`the samples came faster than real time; the last is stamped ${aheadS.toFixed(1)} s from now`);
    this.problems.reportTotals();
    return this.takeDrafts();
  }

  private place(arrived: Arrived, byArrival: boolean): void {
    if (byArrival) {
      const coarse = 'the times are too coarse for the rate, so the samples are stamped on arrival and marked so';
      this.problems.once('coarse', `WARNING: ${coarse}; send the time with more digits`);
      this.clock.interrupt();
      this.append(arrived.stampUs, arrived.sample, true);
    } else {
      this.clock.take(arrived);
    }
  }

  private append(wantedUs: number, reading: Reading, stampedOnArrival: boolean): void {
    const { targets, values } = reading;
    if (targets.length === 0) return;
    const timeUs = Math.max(wantedUs, this.lastUs + 1, this.promisedUs + 1);
    if (!reading.time) {
      this.problems.once('arrival', 'the samples carry no time, so they are stamped on arrival and marked so');
    } else if (!stampedOnArrival && timeUs > wantedUs) {
      this.problems.add('repeated times', 'kept 1 µs after the sample before; send the time with more digits');
    }
    this.lastUs = timeUs;
    this.stampsOnArrival = stampedOnArrival;
    if (this.lastRow?.targets !== targets || !hasRoom(this.lastRow.draft, reading, stampedOnArrival)) {
      const draft = this.draftFor(reading, stampedOnArrival);
      this.lastRow = { draft, targets, places: targets.map((target) => this.placeOf(target, draft)) };
    }
    const { draft, places } = this.lastRow;
    const row = draft.addRow(timeUs);
    for (let i = 0; i < places.length; i++) {
      const { column, converted } = places[i];
      column.cells[row] = values[i];
      if (converted)
        converted.column.cells[row] = this.convert(converted.channel, converted.converter, values[i], timeUs);
    }
  }

  private placeOf({ channel, unit, raw }: Target, draft: Draft): Place {
    if (!raw) return { column: draft.column(channel, unit), converted: undefined };
    const column = draft.column(rawName(channel), unit);
    const values = draft.column(channel, this.bench.channels.get(channel)?.unit.symbol ?? '');
    const converter = this.converters.get(channel) ?? converterFor(this.bench, channel);
    // The reading was on its way while the bench file changed, and gets no value.
    if (converter?.rawUnit !== unit) return { column, converted: undefined };
    this.converters.set(channel, converter);
    return { column, converted: { column: values, channel, converter } };
  }

  private takeDrafts(): Batch[] {
    this.lastRow = undefined;
    return this.drafts.splice(0).map((draft) => draft.batch());
  }

  private draftFor(reading: Reading, stampedOnArrival: boolean): Draft {
    const open = this.drafts.at(-1);
    const fits =
      open &&
      hasRoom(open, reading, stampedOnArrival) &&
      reading.targets.every(({ channel, unit, raw }) => raw || (open.columns.get(channel)?.unit ?? unit) === unit);
    if (open && fits) return open;
    const draft = new Draft(stampedOnArrival, open?.rows);
    this.drafts.push(draft);
    return draft;
  }

  private convert(channel: string, converter: Converter, raw: number, timeUs: number): number {
    const { fault: earlierFault, measuredTare: earlierTare } = converter;
    const value = converter.convert(raw, timeUs);
    const { fault, measuredTare, rawUnit } = converter;
    if (fault) {
      this.problems.add(
        `readings of ${channel} with no value`,
        `${raw} ${rawUnit}: ${fault}; check the sensor and its wiring`,
      );
    } else if (earlierFault) {
      this.problems.once(`back ${channel}`, `${channel} has values again`);
    }
    if (measuredTare !== undefined && earlierTare === undefined) {
      const unit = this.bench.channels.get(channel)?.unit.symbol;
      this.log(`${channel} is tared: ${Number(measuredTare.toPrecision(6))} ${unit} now reads as zero`);
    }
    return value;
  }
}
