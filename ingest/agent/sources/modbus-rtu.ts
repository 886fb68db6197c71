import { InputError } from '../../../core/errors.js';
import type { SourceKind } from './context.js';
import { keepConnected, liveSource, loadOptional } from './live/index.js';
import { keepPolling, loadModbus } from './modbus.js';

/** The defaults of the Modbus serial line specification. */
const LINE = { baud: 19_200, parity: 'even', stop_bits: 1 } as const;
const LAST_UNIT = 247;

/** Frames are kept apart by 3.5 characters of 11 bits, and by no less than 1.75 ms. A timer may fire 1 ms early. */
const silenceMs = (baud: number): number => Math.ceil(Math.max(1.75, (3.5 * 11 * 1000) / baud)) + 1;
/** A request of 8 characters and the longest reply. */
const transferMs = (baud: number): number => Math.ceil(((8 + 256) * 11 * 1000) / baud);

export const modbusRtu: SourceKind = {
  argument: 'DEVICE',
  async open(path, context) {
    const { settings, Client } = await loadModbus(context.bench);
    await loadOptional('serialport', () => import('serialport'));
    const { unit_id, parity = LINE.parity, stop_bits: stopBits = LINE.stop_bits } = settings;
    if (unit_id < 1 || unit_id > LAST_UNIT) {
      throw new InputError(`sources.modbus.unit_id is ${unit_id}; on a serial line it must be from 1 to ${LAST_UNIT}`);
    }
    const baudRate = context.baud ?? settings.baud ?? LINE.baud;
    const device = `Modbus unit ${unit_id} on ${path} at ${baudRate} baud, 8${parity[0].toUpperCase()}${stopBits}`;
    const line = { silenceMs: silenceMs(baudRate), transferMs: transferMs(baudRate) };
    return liveSource('modbus-rtu', context, (feed) =>
      keepConnected(device, feed, async (connected) => {
        const client = new Client();
        // A port that fails also fails the request under way, which is what gets reported.
        client.on('error', () => {});
        await client.connectRTUBuffered(path, { baudRate, parity, stopBits });
        try {
          await keepPolling(client, settings, feed, connected, line);
        } finally {
          // Replies carry no request number. Opening afresh keeps a late one from answering the next request.
          if (client.isOpen) await new Promise((resolve) => client.close(resolve));
        }
      }),
    );
  },
};
