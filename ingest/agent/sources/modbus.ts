import { once } from 'node:events';
import { Socket } from 'node:net';
import type { ModbusRTU } from 'modbus-serial/ModbusRTU.js';
import type { Bench } from '../../../core/bench/bench.js';
import type { ModbusSettings, Register } from '../../../core/bench/source-schema.js';
import { InputError, messageOf, quote } from '../../../core/errors.js';
import type { SourceKind } from './context.js';
import { tickTime } from './lines/cells.js';
import type { Reading, Target } from './live/collector.js';
import { type Feed, keepConnected, liveSource, loadOptional, pause } from './live/index.js';
import { decodeRegister, type Request, requestsFor } from './modbus-registers.js';

const DEFAULT_PORT = 502;
const TIMEOUT_MS = 1000;
const READERS = {
  holding: 'readHoldingRegisters',
  input: 'readInputRegisters',
  coil: 'readCoils',
  discrete: 'readDiscreteInputs',
} as const;

/** What a serial line adds to each request. */
interface Line {
  readonly silenceMs: number;
  readonly transferMs: number;
}

/** The tick counter has no target. */
type Mapped = Register & { readonly target?: Target };

function parseAddress(text: string): { host: string; port: number } {
  const [, bracketed, plain, digits] = /^(?:\[([\da-f:.]+)\]|([\w.-]+))(?::(\d{1,5}))?$/i.exec(text) ?? [];
  const [host, port] = [bracketed ?? plain, Number(digits ?? DEFAULT_PORT)];
  if (host && port >= 1 && port <= 65535) return { host, port };
  throw new InputError(`--source ${quote(`modbus:${text}`)} must be modbus:HOST:PORT, such as modbus:plc.local:502`);
}

function registersOf(bench: Bench, { registers, ticks, word_order }: ModbusSettings): Mapped[] {
  const channels = Object.entries(registers).map(([channel, register]): Mapped => {
    const { unit, conversion } = bench.channels.get(channel) ?? {};
    return {
      ...register,
      target: { channel, unit: (conversion?.rawUnit ?? unit)?.symbol ?? '', raw: Boolean(conversion) },
    };
  });
  return [...channels, ...(ticks ? [ticks] : [])].map((one) => ({ ...one, word_order: one.word_order ?? word_order }));
}

/** The library's errors are plain objects. */
function lineTrouble(error: unknown): Error {
  const { message } = error as { message?: string };
  return new Error(`${message ?? 'no reply'}; check the wiring, unit_id, baud, parity and stop_bits`);
}

/** One pass over the register map. A request that the device refuses costs only its own channels. */
async function poll(client: ModbusRTU, requests: Request<Mapped>[], { collector, signal }: Feed, line?: Line) {
  const targets: Target[] = [];
  const values: number[] = [];
  let count: number | undefined;
  for (const { table, address, length, registers } of requests) {
    if (line) await pause(line.silenceMs, signal);
    try {
      const { data } = await client[READERS[table]](address, length);
      for (const register of registers) {
        const value = decodeRegister(register, data.slice(register.address - address));
        if (!register.target) count = value;
        else if (Number.isFinite(value)) {
          targets.push(register.target);
          values.push(value);
        } else
          collector.problems.add(
            `readings of ${register.target.channel} with no value`,
            `${value}; check its type and word_order`,
          );
      }
    } catch (error) {
      if (!(error instanceof Error && 'modbusCode' in error)) throw line ? lineTrouble(error) : error;
      const names = registers.map(({ target }) => target?.channel ?? 'ticks').join(', ');
      collector.problems.add(
        `refused requests for ${names}`,
        `${table} ${address}: ${messageOf(error)}; addresses count from 0`,
      );
    }
  }
  return { targets, values, count };
}

export async function keepPolling(
  client: ModbusRTU,
  settings: ModbusSettings,
  feed: Feed,
  answered: () => void,
  line?: Line,
) {
  client.setID(settings.unit_id);
  client.setTimeout(TIMEOUT_MS + (line?.transferMs ?? 0));
  const { collector, signal } = feed;
  let planned: { bench: Bench; requests: Request<Mapped>[] } | undefined;
  const periodMs = 1000 / settings.rate;
  let last: { count?: number; changedMs: number } | undefined;
  for (let due = performance.now(); !signal.aborted; ) {
    const { bench } = collector;
    if (planned?.bench !== bench) {
      const edited = { ...(bench.sources?.modbus ?? settings), ticks: settings.ticks };
      planned = { bench, requests: requestsFor(registersOf(bench, edited)) };
    }
    const { targets, values, count } = await poll(client, planned.requests, feed, line);
    const now = performance.now();
    if (!last) answered();
    if (!last || count === undefined || count !== last.count) {
      last = { count, changedMs: now };
      const reading: Reading = {
        targets,
        values,
        time: settings.ticks && count !== undefined ? tickTime(count, settings.ticks) : undefined,
      };
      collector.add([reading]);
    } else if (now - last.changedMs > TIMEOUT_MS) {
      collector.problems.add(
        'polls with the tick counter standing still',
        'their values are stale and left out; is the program running?',
      );
    }
    due = Math.max(due + periodMs, now);
    await pause(due - now, signal);
  }
}

export async function loadModbus(bench: Bench): Promise<{ settings: ModbusSettings; Client: typeof ModbusRTU }> {
  const settings = bench.sources?.modbus;
  if (!settings) {
    throw new InputError(
      `bench ${bench.name} has no register map; add sources.modbus.registers, as docs/guides/connecting.md shows`,
    );
  }
  const library = await loadOptional('modbus-serial', () => import('modbus-serial'));
  // The package's types describe an ES module, but it is CommonJS and exports the class itself.
  return { settings, Client: library.default as unknown as typeof ModbusRTU };
}

export const modbus: SourceKind = {
  argument: 'HOST:PORT',
  async open(text, context) {
    const { host, port } = parseAddress(text);
    const { settings, Client } = await loadModbus(context.bench);
    return liveSource('modbus', context, (feed) =>
      keepConnected(`Modbus device ${text}`, feed, async (connected) => {
        // A socket of our own, because the library neither times out a connection nor closes a stalled one.
        const socket = new Socket().setNoDelay().on('error', () => {});
        const timer = setTimeout(() => socket.destroy(new Error('it does not answer')), 3 * TIMEOUT_MS);
        try {
          await once(socket.connect(port, host), 'connect');
          clearTimeout(timer);
          const client = new Client();
          await client.linkTCP(socket, { port });
          await keepPolling(client, settings, feed, connected);
        } finally {
          clearTimeout(timer);
          socket.destroy();
        }
      }),
    );
  },
};
