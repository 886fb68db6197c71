import { once } from 'node:events';
import { type AddressInfo, createServer, type Socket } from 'node:net';
import { Aedes } from 'aedes';
import { InputError } from '../../core/errors.js';

const LOOPBACK = '127.0.0.1';

export interface Broker {
  readonly url: string;
  readonly port: number;
  stop(): Promise<void>;
}

/** Starts the embedded MQTT broker on loopback. Port 0 is any free one. */
export async function startBroker({ port }: { port: number }): Promise<Broker> {
  const aedes = await Aedes.createBroker();
  const closeAedes = () => new Promise<void>((resolve) => aedes.close(resolve));
  const sockets = new Set<Socket>();
  const server = createServer({ noDelay: true }, (socket) => {
    sockets.add(socket.once('close', () => sockets.delete(socket)));
    aedes.handle(socket);
  });
  try {
    await once(server.listen(port, LOOPBACK), 'listening');
  } catch (error) {
    await closeAedes();
    if ((error as NodeJS.ErrnoException).code !== 'EADDRINUSE') throw error;
    throw new InputError(
      `the embedded broker's port ${port} is taken; if a broker is there, use it with --broker mqtt://${LOOPBACK}:${port}`,
    );
  }
  const bound = (server.address() as AddressInfo).port;
  return {
    url: `mqtt://${LOOPBACK}:${bound}`,
    port: bound,
    async stop() {
      const closed = new Promise((resolve) => server.close(resolve));
      await closeAedes();
      for (const socket of sockets) socket.destroy();
      await closed;
    },
  };
}
