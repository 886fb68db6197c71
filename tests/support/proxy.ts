import { once } from 'node:events';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';
import { onTestFinished } from 'vitest';

const PUBLISH = 3;

/** The length of the MQTT packet at the start of `bytes`; 0 until all of it is there. */
function packetLength(bytes: Buffer): number {
  for (let at = 1, body = 0; at < bytes.length; at++) {
    body += (bytes[at] & 127) << (7 * (at - 1));
    if (bytes[at] < 128) return at + 1 + body <= bytes.length ? at + 1 + body : 0;
  }
  return 0;
}

/** Passes bytes on at a rate. Like a modem's, its buffer takes all that comes, so the sender feels no pressure. */
function throttled(to: Socket, bytesPerSecond: number): (chunk: Buffer) => void {
  let waiting = Buffer.alloc(0);
  const timer = setInterval(() => {
    if (waiting.length > 0) to.write(waiting.subarray(0, bytesPerSecond / 20));
    waiting = waiting.subarray(bytesPerSecond / 20);
  }, 50);
  to.on('close', () => clearInterval(timer));
  return (chunk) => {
    waiting = Buffer.concat([waiting, chunk]);
  };
}

/**
 * A network that can be broken, in front of a loopback server. With `mqtt` it can also garble the messages' order, or
 * else be slow, each way of each connection.
 */
export async function startProxy(serverPort: number, { mqtt = false, bytesPerSecond = 0 } = {}) {
  const sockets = new Set<Socket>();
  const releases = new Set<() => void>();
  let state: 'open' | 'cut' | 'stalled' = 'open';
  let dice: (() => number) | undefined;
  /** What it has really done, so that a test can tell that its fault struck. */
  const done = { cut: 0, repeated: 0, reordered: 0, lost: 0 };
  const carried = { connections: 0, bytes: 0 };

  function relay(from: Socket, to: Socket) {
    let partial = Buffer.alloc(0);
    const held: Buffer[] = [];
    const release = () => {
      for (const packet of held.splice(0).reverse()) to.write(packet);
    };
    const pass = (packet: Buffer) => {
      if (!dice || packet[0] >> 4 !== PUBLISH) return to.write(packet);
      const roll = dice();
      if (roll < 0.1) return done.lost++;
      if (roll < 0.4) return held.push(packet);
      to.write(packet);
      done.reordered += held.length;
      release();
      if (roll > 0.7) return;
      to.write(packet);
      done.repeated++;
    };
    sockets.add(from.setNoDelay());
    releases.add(release);
    const write = bytesPerSecond > 0 ? throttled(to, bytesPerSecond) : (chunk: Buffer) => to.write(chunk);
    from.on('data', (chunk) => {
      carried.bytes += chunk.length;
      if (!mqtt) return write(chunk);
      partial = Buffer.concat([partial, chunk]);
      for (let length = packetLength(partial); length > 0; length = packetLength(partial)) {
        pass(partial.subarray(0, length));
        partial = partial.subarray(length);
      }
    });
    from.on('error', () => {});
    from.on('close', () => {
      sockets.delete(from);
      releases.delete(release);
      to.destroy();
    });
    if (state === 'stalled') from.pause();
  }

  const server = createServer((client) => {
    if (state === 'cut') return client.resetAndDestroy();
    carried.connections++;
    const upstream = connect(serverPort, '127.0.0.1');
    relay(client, upstream);
    relay(upstream, client);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');

  /** Drops every connection with what it was carrying, and refuses new ones. */
  const cut = () => {
    state = 'cut';
    done.cut += sockets.size;
    for (const socket of sockets) socket.destroy();
  };
  onTestFinished(async () => {
    cut();
    await once(server.close(), 'close');
  });

  return {
    port: (server.address() as AddressInfo).port,
    done,
    carried,
    cut,
    /** Connections stay open and carry nothing. */
    stall() {
      state = 'stalled';
      for (const socket of sockets) socket.pause();
    },
    /** Repeats, reorders and loses messages, both ways. `random` gives numbers from 0 to 1. */
    garble(random: () => number) {
      dice = random;
    },
    heal() {
      [state, dice] = ['open', undefined];
      for (const release of releases) release();
      for (const socket of sockets) socket.resume();
    },
  };
}
