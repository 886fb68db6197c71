import type { Bench, Thresholds } from '../core/bench.js';
import { isCommand } from '../core/channels.js';
import { type Finding, finding } from '../core/findings.js';
import type { Recording } from '../core/recording.js';
import { commandPulses, type Pulse } from './events/pulses.js';
import { difference, type Signal, signalOf } from './levels.js';
import { type Motion, type Movement, motionOf } from './motion.js';
import { prepareSensor, type Sensor } from './sensor.js';
import { deadThroughout, dropoutsOf, type Fault, faultsOf, isFlat, looksDead } from './sensor-faults.js';
import { isLively, periodOf } from './signal/noise.js';
import { extremes, type Span } from './signal/series.js';

const MOTION_CHANNELS = ['speed', 'position'];

/** These may rightly show no change while the rig moves. */
const MAY_BE_STEADY = ['pressure_out', 'wheel_load', 'temperature', ...MOTION_CHANNELS];

function remember<K, V>(store: Map<K, V>, key: K, make: () => V): V {
  if (!store.has(key)) store.set(key, make());
  return store.get(key) as V;
}

/** One recording as procedures see it. Each channel is prepared on first use, and what is noticed is kept. */
export class Survey {
  private readonly sensors = new Map<string, Sensor | undefined>();
  private readonly faults = new Map<Sensor, Fault[]>();
  private readonly commands = new Map<string, Pulse[]>();
  private readonly periods = new Map<Float64Array, number>();
  private readonly noticed: Finding[] = [];
  private moving?: { motion: Motion | undefined };
  private across?: { deltaP: Signal | undefined };

  /** With a `radius`, an angular sensor gives the motion at that radius. */
  constructor(
    readonly recording: Recording,
    readonly bench: Bench,
    readonly thresholds: Thresholds,
    private readonly radius?: number,
  ) {}

  roleOf(name: string): string {
    return this.bench.channels.get(name)?.role ?? name;
  }

  /** Channels often share one time base. */
  periodOf(time: Float64Array): number {
    return remember(this.periods, time, () => periodOf(time));
  }

  /** The bench file's channel in a role comes before one that merely has the role's name. */
  private nameOf(nameOrRole: string): string {
    const inRole = (name: string) => this.roleOf(name) === nameOrRole && this.recording.channels.has(name);
    return [...this.bench.channels.keys()].find(inRole) ?? nameOrRole;
  }

  /** The channel of that name, or the one that stands for it. Undefined if it was not recorded. */
  sensor(nameOrRole: string): Sensor | undefined {
    const name = this.nameOf(nameOrRole);
    return remember(this.sensors, name, () => {
      const channel = this.recording.channels.get(name);
      if (!channel?.time.length) return undefined;
      const role = this.roleOf(name);
      const cannotBeZero = (span: Span) => MOTION_CHANNELS.includes(role) || this.movedThroughout(span);
      return prepareSensor(name, channel, {
        spec: this.bench.channels.get(name),
        period: this.periodOf(channel.time),
        command: isCommand(role),
        cannotBeZero,
      });
    });
  }

  signal(nameOrRole: string): Signal | undefined {
    const sensor = this.sensor(nameOrRole);
    return sensor && signalOf(sensor);
  }

  pulses(command: Sensor, active: boolean): readonly Pulse[] {
    return remember(this.commands, `${command.name} ${active}`, () => commandPulses(command, active));
  }

  motion(): Motion | undefined {
    this.moving ??= { motion: motionOf(this.sensor('speed'), this.sensor('position'), this.radius) };
    return this.moving.motion;
  }

  /** The movements that are events of their own: a rebound is one only if the drive was commanded for it. */
  movements(): Movement[] {
    const drive = this.sensor('drive_command');
    const commanded = ({ clear, to }: Movement) =>
      drive && this.pulses(drive, true).some(({ from }) => from >= clear.from && from < to);
    return this.motion()?.movements.filter((movement) => !movement.mayBeRebound || commanded(movement)) ?? [];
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

  private movedThroughout({ from, to }: Span): boolean {
    return this.motion()?.movements.some((movement) => movement.from <= from && to <= movement.to) ?? false;
  }

  private commandedAt(time: number, within: number): boolean {
    return ['drive_command', 'brake_command'].some((role) => {
      const command = this.sensor(role);
      const near = (edge: number) => Math.abs(edge - time) <= within + (command?.period ?? 0);
      return (
        command &&
        this.pulses(command, true).some(({ from, to, before }) => (before !== undefined && near(from)) || near(to))
      );
    });
  }

  faultsOf(sensor: Sensor): Fault[] {
    return remember(this.faults, sensor, () => {
      const role = this.roleOf(sensor.name);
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

  note(found: Finding): void {
    this.noticed.push(found);
  }

  /** The sensors that have been used so far. */
  used(): Sensor[] {
    return [...this.sensors.values()].filter((sensor) => sensor !== undefined);
  }

  /** A motion sensor that shows nothing is suspect if the other moved, or if no event was found at all. */
  findings(anyEvent: boolean): Finding[] {
    const motion = this.moving?.motion;
    const idle = MOTION_CHANNELS.map((role) => this.sensors.get(this.nameOf(role))).filter(
      (sensor) =>
        sensor &&
        motion &&
        (motion.movements.length === 0 ? !anyEvent && looksDead(sensor) : sensor !== motion.sensor && isFlat(sensor)),
    );
    return [
      ...this.used().flatMap(({ findings }) => findings),
      ...(motion?.findings ?? []),
      ...idle.map((sensor) => finding('dead', { channel: sensor?.name })),
      ...this.noticed,
    ];
  }
}
