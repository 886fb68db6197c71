import { type Bench, roleOf, sensorsBehind, type Thresholds } from '../core/bench/bench.js';
import { isCommand } from '../core/bench/channels.js';
import { type Effect, type Finding, finding } from '../core/run/findings.js';
import type { EventMark, Marks } from '../core/run/marks.js';
import { type Recording, spanOf } from '../core/run/recording.js';
import type { Event, EventKind, OnsetRule } from '../core/run/result.js';
import type { Doubt } from './accounting/ambiguity.js';
import { looksInverted } from './accounting/inverted.js';
import { type Move, movesOf } from './events/movements.js';
import { isMarkOf, narrowed } from './marks/marks.js';
import { constantOf } from './measuring/constants.js';
import { difference, type Signal, signalOf } from './measuring/levels.js';
import { type Motion, motionOf } from './phases/motion.js';
import { commandPulses, isLoggedOnChange, type Pulse, releasesOf } from './sensors/commands.js';
import { Computed, computedSensor, type Surroundings } from './sensors/computed.js';
import { deadThroughout, dropoutsOf, type Fault, faultsOf, isFlat, looksDead } from './sensors/faults.js';
import { prepareSensor, type Sensor } from './sensors/sensor.js';
import { near, widened } from './signal/near.js';
import { isLively, periodOf } from './signal/noise.js';
import { extremes, firstFrom, overlap, overlapping, type Span } from './signal/series.js';

const MOTION_CHANNELS = ['speed', 'position'];

/** These may rightly show no change while the rig moves. */
const MAY_BE_STEADY = ['pressure_out', 'wheel_load', 'temperature', ...MOTION_CHANNELS];

/** A move the other way that takes less than this share of the time leaves a window its direction. */
const MINOR_SHARE = 0.1;

function remember<K, V>(store: Map<K, V>, key: K, make: () => V): V {
  if (!store.has(key)) store.set(key, make());
  return store.get(key) as V;
}

export interface SurveyOptions {
  readonly thresholds: Thresholds;
  /** With it, an angular sensor gives the motion at that radius. */
  readonly radius?: number;
  readonly marks: Marks;
}

/** The first two stages, which do not depend on how the events are read. */
class Prepared {
  readonly sensors = new Map<string, Sensor | undefined>();
  readonly pulses = new Map<string, readonly Pulse[]>();
  readonly periods = new Map<Float64Array, number>();
  readonly inverted = new Map<Sensor, boolean>();
  moving?: { motion: Motion | undefined };
}

/** One reading of a recording, as procedures see it. Each channel is prepared on first use, and what is noticed is kept. */
export class Survey {
  readonly recording: Recording;
  readonly thresholds: Thresholds;
  readonly marks: Marks;
  /** What is judged. */
  readonly span: Span;
  readonly doubts: Doubt[] = [];
  /** What a procedure has accounted for without an event. */
  readonly setAside: Span[] = [];
  private readonly faults = new Map<Sensor, Fault[]>();
  private readonly noticed: { found: Finding; about?: EventKind }[] = [];
  /** The marks of events, each at its onset. */
  private readonly onsets: readonly (Span & { readonly mark: EventMark })[];
  private divided?: ReturnType<typeof movesOf>;
  private across?: { deltaP: Signal | undefined };

  constructor(
    private readonly whole: Recording,
    readonly bench: Bench,
    private readonly options: SurveyOptions,
    private readonly prepared = new Prepared(),
  ) {
    this.thresholds = options.thresholds;
    this.marks = options.marks;
    this.onsets = this.marks.events?.map((mark) => ({ from: mark.from_s, to: mark.from_s, mark })) ?? [];
    this.recording = narrowed(whole, options.marks, (name) => this.roleOf(name));
    const { start, end } = spanOf(this.recording);
    this.span = { from: start, to: end };
  }

  /** Another reading of the same samples, with more events marked. */
  remarked(more: readonly EventMark[]): Survey {
    const marks = { ...this.marks, events: [...(this.marks.events ?? []), ...more] };
    return new Survey(this.whole, this.bench, { ...this.options, marks }, this.prepared);
  }

  /** A new reading, for a rig whose figures are a little different. */
  withRadius(radius: number | undefined): Survey {
    const prepared = radius === this.options.radius ? this.prepared : undefined;
    return new Survey(this.whole, this.bench, { ...this.options, radius }, prepared);
  }

  roleOf(name: string): string {
    return roleOf(this.bench, name);
  }

  /** Whether a channel was recorded, or can be computed from those that were. */
  has(name: string): boolean {
    return sensorsBehind(this.bench, name).every((channel) => this.recording.channels.get(channel)?.time.length);
  }

  /** The channels that it has, the computed ones last. */
  names(): string[] {
    return [...new Set([...this.recording.channels.keys(), ...this.bench.computed.keys()])].filter((name) =>
      this.has(name),
    );
  }

  isLoggedOnChange(sensor: Sensor): boolean {
    return isCommand(this.roleOf(sensor.name)) && isLoggedOnChange(sensor);
  }

  /** For a formula. It names channels themselves, never their roles. */
  surroundings(figure: Surroundings['figure'] = (name) => constantOf(this.bench, name)): Surroundings {
    return {
      figure,
      sensor: (name) => this.named(name),
      pulsesOf: (sensor) => (isCommand(this.roleOf(sensor.name)) ? this.pulses(sensor, true) : undefined),
    };
  }

  /** Channels often share one time base. */
  periodOf(time: Float64Array): number {
    return remember(this.prepared.periods, time, () => periodOf(time));
  }

  /** The bench file's channel in a role comes before one that merely has the role's name. */
  nameOf(nameOrRole: string): string {
    const isThere = (name: string) =>
      this.bench.computed.has(name) ? this.has(name) : this.recording.channels.has(name);
    const declared = [...this.bench.channels.keys(), ...this.bench.computed.keys()];
    return declared.find((name) => this.roleOf(name) === nameOrRole && isThere(name)) ?? nameOrRole;
  }

  /** The channel of that name, or the one that stands for it. Undefined if it was not recorded. */
  sensor(nameOrRole: string): Sensor | undefined {
    return this.named(this.nameOf(nameOrRole));
  }

  private named(name: string): Sensor | undefined {
    return remember(this.prepared.sensors, name, () => {
      const role = this.roleOf(name);
      const excluded = this.marks.exclude?.filter((span) => this.nameOf(span.channel) === name);
      const options = {
        role,
        excluded: excluded?.map(({ from_s, to_s }) => ({ from: from_s, to: to_s })),
        cannotBeZero: (span: Span) =>
          MOTION_CHANNELS.includes(role) || (!this.givesMotion(name) && this.movedThroughout(span)),
      };
      const spec = this.bench.computed.get(name);
      if (spec) {
        const curve = Computed.of(spec.formula.expression, this.surroundings(), this.span.to);
        return curve && computedSensor(name, spec.unit, curve, options);
      }
      const channel = this.recording.channels.get(name);
      if (!channel?.time.length) return undefined;
      return prepareSensor(name, channel, {
        ...options,
        spec: this.bench.channels.get(name),
        period: this.periodOf(channel.time),
      });
    });
  }

  signal(nameOrRole: string): Signal | undefined {
    const sensor = this.sensor(nameOrRole);
    return sensor && signalOf(sensor);
  }

  /** A command that can be believed. One that looks inverted is reported, and not used. */
  command(role: 'drive_command' | 'brake_command'): Sensor | undefined {
    const [sensor, motion] = [this.sensor(role), this.motion()];
    if (!sensor || !motion) return sensor;
    const inverted = remember(this.prepared.inverted, sensor, () =>
      looksInverted(role, this.pulses(sensor, true), motion),
    );
    return inverted ? undefined : sensor;
  }

  /** When a command is active, or released. */
  pulses(command: Sensor, active: boolean): readonly Pulse[] {
    return remember(this.prepared.pulses, `${command.name} ${active}`, () =>
      active ? commandPulses(command) : releasesOf(this.pulses(command, true)),
    );
  }

  motion(): Motion | undefined {
    const { radius, thresholds } = this.options;
    if (!this.prepared.moving) {
      const [speed, position] = MOTION_CHANNELS.map((role) => this.sensor(role));
      this.prepared.moving = { motion: motionOf(speed, position, { radius, standstill: thresholds.standstill }) };
    }
    return this.prepared.moving.motion;
  }

  /** The movements that have events of their own. */
  movements(): Move[] {
    const motion = this.motion();
    if (!motion) return [];
    if (!this.divided) {
      const [driven, braked] = (['drive_command', 'brake_command'] as const).map((role) => {
        const command = this.command(role);
        return command ? this.pulses(command, true) : [];
      });
      const marked = this.marks.events?.map(({ from_s, to_s }) => ({ from: from_s, to: to_s ?? from_s })) ?? [];
      this.divided = movesOf(motion, { driven, braked, marked });
    }
    return this.divided.moves;
  }

  /** The last to have begun by a time. */
  moveAt(time: number): Move | undefined {
    const moves = this.movements();
    return moves[firstFrom(moves, time + 1e-9) - 1];
  }

  directionOf(event: Span & { kind: EventKind; rule?: OnsetRule }): Pick<Event, 'direction'> {
    const moves = event.kind === 'hold' ? [] : overlapping(this.movements(), event);
    const [move, ...others] = moves.sort((a, b) => overlap(b, event) - overlap(a, event));
    const against = (other: Move) =>
      other.direction !== move.direction && overlap(other, event) > MINOR_SHARE * overlap(move, event);
    // A window may hold a whole cycle, out and back.
    if (event.rule === 'window' && others.some(against)) return {};
    return move ? { direction: move.direction > 0 ? 'forward' : 'reverse' } : {};
  }

  marksIn(move: Move, kind: EventMark['kind']): EventMark[] {
    return near(this.onsets, { from: Math.min(move.room.from, move.from), to: move.to })
      .map(({ mark }) => mark)
      .filter((mark) => mark.kind === kind && isMarkOf(mark, move));
  }

  /** Notes another reasonable reading of an event, as the mark that would give it. */
  doubt(move: Move, taken: EventMark, other: EventMark): void {
    if (isMarkOf(other, move)) this.doubts.push({ move, taken, other });
  }

  /** Inlet minus outlet pressure; with no outlet sensor, the inlet's gauge pressure. */
  deltaP(): Signal | undefined {
    this.across ??= { deltaP: this.findDeltaP() };
    return this.across.deltaP;
  }

  private findDeltaP(): Signal | undefined {
    const [inlet, outlet] = [this.sensor('pressure_in'), this.sensor('pressure_out')];
    if (!inlet) return undefined;
    if (!outlet) this.note(finding('no-outlet-pressure', { channel: inlet.name }));
    else if (isLively(inlet.texture)) this.suspectIfConstant(outlet);
    const deltaP = outlet ? difference(inlet, outlet) : signalOf(inlet);
    // Nothing starts or stops without the pressure across it changing.
    if (isFlat({ ...deltaP, texture: extremes(deltaP.series.values) })) this.suspect(inlet, deadThroughout(inlet));
    return deltaP;
  }

  /** The motion cannot vouch for a channel that it is computed from. */
  private givesMotion(name: string): boolean {
    return MOTION_CHANNELS.some((role) => sensorsBehind(this.bench, this.nameOf(role)).includes(name));
  }

  private movedThroughout({ from, to }: Span): boolean {
    return near(this.motion()?.movements ?? [], { from, to }).some(
      (movement) => movement.from <= from && to <= movement.to,
    );
  }

  private commandedAt(time: number, within: number): boolean {
    const declared = [...this.bench.channels.keys()].filter((name) => isCommand(this.roleOf(name)));
    return ['drive_command', 'brake_command', ...declared].some((role) => {
      const command = this.sensor(role);
      if (!command) return false;
      const reach = within + command.period;
      const isClose = (edge: number) => Math.abs(edge - time) <= reach;
      return near(this.pulses(command, true), widened({ from: time, to: time }, 2 * reach)).some(
        ({ from, to, before }) => (before !== undefined && isClose(from)) || isClose(to),
      );
    });
  }

  faultsOf(sensor: Sensor): Fault[] {
    return remember(this.faults, sensor, () => {
      const role = this.roleOf(sensor.name);
      if (this.bench.computed.has(sensor.name)) {
        const inputs = sensorsBehind(this.bench, sensor.name).flatMap((name) => this.named(name) ?? []);
        return inputs.flatMap((input) => this.faultsOf(input));
      }
      if (isCommand(role)) return [];
      const dead = !MAY_BE_STEADY.includes(role) && looksDead(sensor) && this.movements().length > 0;
      if (dead) return [deadThroughout(sensor)];
      const dropouts = MOTION_CHANNELS.includes(role)
        ? []
        : dropoutsOf(sensor, (time, within) => this.commandedAt(time, within));
      return [...faultsOf(sensor), ...dropouts];
    });
  }

  suspect(sensor: Sensor, fault: Fault): void {
    this.faultsOf(sensor).push(fault);
  }

  /** For a channel that may rightly hold one value in this procedure. */
  acceptSteady(sensor: Sensor): void {
    this.faults.set(sensor, faultsOf(sensor));
  }

  /** For a channel that should have changed. */
  suspectIfConstant(sensor: Sensor): void {
    const { min, max } = sensor.texture;
    if (min === max) this.suspect(sensor, deadThroughout(sensor));
  }

  /** A finding `about` a kind of event is given only where the procedure reports that kind. */
  note(found: Finding, about?: EventKind): void {
    this.noticed.push({ found, about });
  }

  /** The sensors that have been used so far. */
  used(): Sensor[] {
    return [...this.prepared.sensors.values()].filter((sensor) => sensor !== undefined);
  }

  /** A motion sensor that shows nothing is suspect if the other moved, or if no event was found at all. */
  findings(anyEvent: boolean, kinds: readonly EventKind[], doubt: Effect): Finding[] {
    const motion = this.prepared.moving?.motion;
    const idle = MOTION_CHANNELS.map((role) => this.prepared.sensors.get(this.nameOf(role))).filter(
      (sensor) =>
        sensor &&
        motion &&
        (motion.movements.length === 0 ? !anyEvent && looksDead(sensor) : sensor !== motion.sensor && isFlat(sensor)),
    );
    const inverted = [...this.prepared.inverted].filter(([, is]) => is);
    const twitches = this.divided?.twitches ?? [];
    return [
      ...this.used().flatMap(({ findings }) => findings),
      ...(motion?.findings ?? []),
      ...idle.map((sensor) => finding('dead', { channel: sensor?.name })),
      ...inverted.map(([{ name, spec }]) =>
        finding('command-inverted', {
          channel: name,
          effect: doubt,
          details: { level: spec?.active === 'low' ? 'high' : 'low' },
        }),
      ),
      ...(twitches.length > 0
        ? [finding('twitches', { details: { count: twitches.length, at: { value: twitches[0].from, unit: 's' } } })]
        : []),
      ...this.noticed.filter(({ about }) => !about || kinds.includes(about)).map(({ found }) => found),
    ];
  }
}
