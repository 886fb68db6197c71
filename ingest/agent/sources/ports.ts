import { readdir } from 'node:fs/promises';

async function listed(folder: string, pattern: RegExp): Promise<string[]> {
  const names = await readdir(folder).catch(() => []);
  return names.filter((name) => pattern.test(name)).map((name) => `${folder}/${name}`);
}

/** This machine's serial ports, with none opened. On Linux, the names that survive a replug come first. */
export async function serialPorts(): Promise<string[]> {
  if (process.platform === 'linux') {
    return [
      ...(await listed('/dev/serial/by-id', /./)),
      ...(await listed('/dev', /^tty(ACM\d+|USB\d+|AMA\d+|S[0-3])$/)),
    ];
  }
  return import('serialport')
    .then(async ({ SerialPort }) => (await SerialPort.list()).map(({ path }) => path))
    .catch(() => []);
}
