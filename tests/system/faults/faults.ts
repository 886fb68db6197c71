import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'vitest';
import { eventually } from '../../support/servers.js';
import type { Site } from './site.js';

type Random = () => number;

export interface Fault {
  readonly name: string;
  /** Faults that need the same part never run at once. */
  readonly needs: readonly string[];
  /** Breaks it, waits, and mends it. */
  strike(site: Site, random: Random): Promise<unknown>;
}

/** A linear congruential generator, which is plenty for choosing faults. */
export function seeded(seed: number): Random {
  let state = Math.imul(seed, 0x9e3779b1);
  return () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return state / 2 ** 32;
  };
}

const aWhile = (random: Random) => sleep(100 + 500 * random());

const kill = (part: string, down: (site: Site) => Promise<unknown>, up: (site: Site) => Promise<unknown>): Fault => ({
  name: `kill ${part}`,
  needs: [part],
  async strike(site, random) {
    await down(site);
    await sleep(300 * random());
    await up(site);
  },
});

const network = (how: 'cut' | 'stall', link: keyof Site['links']): Fault => ({
  name: `${how} ${link} link`,
  needs: [`${link} link`],
  async strike({ links }, random) {
    links[link][how]();
    await aWhile(random);
    links[link].heal();
  },
});

const garble = (link: 'agent' | 'recorder'): Fault => ({
  name: `garble ${link} link`,
  needs: [`${link} link`],
  async strike({ links }, random) {
    const { done } = links[link];
    const before = { ...done };
    links[link].garble(random);
    await eventually(() => expect(done.repeated > before.repeated && done.reordered > before.reordered).toBe(true));
    await aWhile(random);
    links[link].heal();
  },
});

export const FAULTS: Fault[] = [
  kill(
    'agent',
    (site) => site.killAgent(),
    (site) => site.startAgent(),
  ),
  kill(
    'recorder',
    (site) => site.killRecorder(),
    (site) => site.startRecorder(),
  ),
  kill(
    'Mosquitto',
    (site) => site.mosquitto.kill(),
    (site) => site.mosquitto.restart(),
  ),
  kill(
    'InfluxDB',
    (site) => site.influx.kill(),
    (site) => site.influx.restart(),
  ),
  ...(['agent', 'recorder', 'influx'] as const).flatMap((link) => [network('cut', link), network('stall', link)]),
  garble('agent'),
  garble('recorder'),
  {
    name: 'fill spool',
    needs: ['agent', 'agent link'],
    async strike(site, random) {
      const { output } = site.agent.cli;
      site.links.agent.stall();
      // The agent repeats itself only every 10 s, so its pipe backing up is the sign.
      await eventually(() => {
        if (site.agent.cli.child.stdin.writableLength === 0) site.write(4000);
        expect(output.stderr).toMatch(/spool is full/);
        expect(site.agent.cli.child.stdin.writableLength).toBeGreaterThan(0);
      });
      await aWhile(random);
      site.links.agent.heal();
    },
  },
  {
    name: 'fill journal',
    needs: ['recorder'],
    async strike(site) {
      await site.killRecorder();
      await site.startRecorder('1 kB');
      await site.recorder.waitFor(/full, at its quota/);
      await site.killRecorder();
      await site.startRecorder();
    },
  },
];

/** Each kind alone, and then rounds of up to four that overlap. Kinds are dealt like cards, so each has its turn. */
export function plan(count: number, random: Random): Fault[][] {
  const rounds: Fault[][] = [];
  let deck: Fault[] = [];
  let size = 0;
  for (let dealt = 0; dealt < count; dealt++) {
    if (deck.length === 0) deck = [...FAULTS];
    const [fault] = deck.splice(Math.floor(random() * deck.length), 1);
    const round = rounds.at(-1);
    const clashes = round?.some(({ needs }) => needs.some((part) => fault.needs.includes(part)));
    if (dealt > FAULTS.length && round.length < size && !clashes) round.push(fault);
    else [rounds[rounds.length], size] = [[fault], 1 + Math.floor(4 * random())];
  }
  return rounds;
}
