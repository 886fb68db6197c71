import { existsSync, readFileSync } from 'node:fs';

const TICKS_PER_S = 100;
const PROGRAMS = { InfluxDB: /influxd/, 'the recorder': /\0serve\0/, 'the agent': /\0agent\0/, Mosquitto: /mosquitto/ };

export type CpuSeconds = Record<string, number>;

/** The sum of two fields of a process's `stat`, by the first one's number in proc(5). */
function secondsIn(pid: string | number, field: number): number {
  const fields = readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ')[1].split(' ');
  return (Number(fields[field - 3]) + Number(fields[field - 2])) / TICKS_PER_S;
}

/** The processor time that the programs started here have used. Any that has ended counts as an agent. Linux only. */
export function cpuSeconds(): CpuSeconds {
  const list = `/proc/${process.pid}/task/${process.pid}/children`;
  if (!existsSync(list)) return {};
  const used = Object.fromEntries(Object.keys(PROGRAMS).map((name) => [name, 0]));
  used['the agent'] = secondsIn(process.pid, 16);
  for (const pid of readFileSync(list, 'utf8').match(/\d+/g) ?? []) {
    const command = readFileSync(`/proc/${pid}/cmdline`, 'utf8');
    const name = Object.keys(PROGRAMS).find((one) => PROGRAMS[one].test(command));
    if (name) used[name] += secondsIn(pid, 14);
  }
  return used;
}

export const cpuSince = (before: CpuSeconds): CpuSeconds =>
  Object.fromEntries(Object.entries(cpuSeconds()).map(([name, seconds]) => [name, seconds - before[name]]));
