import { setTimeout as sleep } from 'node:timers/promises';
import { type Document, isAlias, isMap, isSeq, visit, type YAMLMap } from 'yaml';
import type { Bench } from '../../core/bench/bench.js';
import { rolloverOf, valueOn } from '../../core/bench/conversion.js';
import { roundingOf } from '../../core/digits.js';
import type { Unit } from '../../core/units.js';
import type { Translated } from '../../core/wording/language.js';
import { editBenchFile, versionOf } from '../site/bench-edit.js';
import { curveOf, Heard, sensorOf } from './averaging.js';
import { type LiveBench, listen } from './listening.js';
import { refuse } from './refusals.js';

const MAX_WORDS = 200;
/** The recorder and its agents each look at the bench file once a second. */
const TAKE_UP_S = 5;
const ASK_EVERY_MS = 200;

export const rounded = (value: number): number => Number(value.toPrecision(10));
export const amount = (value: number, unit: Unit): string => `${rounded(value)} ${unit.symbol}`.trim();

export function oneLine(text: string, what: Translated): string {
  const line = text.trim();
  if (line === '' || line.length > MAX_WORDS || /\p{Cc}/u.test(line)) throw refuse.words(what, MAX_WORDS);
  return line;
}

export const whoIs = (by: string | undefined): { by?: string } =>
  by === undefined ? {} : { by: oneLine(by, { en: 'the name of who does it', es: 'el nombre de quien lo hace' }) };

export const now = (): string => new Date().toISOString().replace(/\.\d+/, '');

/** One channel's part of a bench file. */
export class ChannelEntry {
  private readonly entry: YAMLMap;

  constructor(
    private readonly document: Document,
    private readonly name: string,
  ) {
    this.entry = this.own(this.own(document.contents as YAMLMap, 'channels'), name);
  }

  set(key: string, value: object): void {
    this.entry.set(key, this.document.createNode(value, { flow: true }));
  }

  delete(key: string): void {
    this.entry.delete(key);
  }

  /** Gives it a conversion anew. That has the device's unit, so a mapped topic must no longer state one. */
  convertBy(conversion: object): void {
    this.set('conversion', conversion);
    const topics = this.document.get('topics');
    for (const topic of isSeq(topics) ? topics.items : []) {
      if (isMap(topic) && topic.get('channel') === this.name) topic.delete('unit');
    }
  }

  /** Changes some keys of its conversion, and removes those that are undefined. */
  amend(keys: Readonly<Record<string, unknown>>): void {
    const conversion = this.own(this.entry, 'conversion');
    for (const [key, value] of Object.entries(keys)) {
      if (value === undefined) conversion.delete(key);
      else conversion.set(key, typeof value === 'object' ? this.document.createNode(value, { flow: true }) : value);
    }
  }

  /** Sensors of one kind may share their text through a YAML anchor, and must not come to share a zero. */
  private own(parent: YAMLMap, key: string): YAMLMap {
    const { document } = this;
    const node = parent.get(key, true) as unknown;
    if (isAlias(node)) parent.set(key, document.createNode(node.toJS(document), { flow: true }));
    else if (isMap(node) && node.anchor) {
      visit(document, {
        Alias: (_, alias) =>
          alias.resolve(document) === node ? document.createNode(node.toJS(document), { flow: true }) : undefined,
      });
    }
    return parent.get(key) as YAMLMap;
  }
}

function follows({ bench, name, readings, value, differs }: Heard): boolean {
  if (differs || readings.length === 0) return false;
  const [curve, tare] = [curveOf(bench, name), sensorOf(bench, name).conversion?.tare ?? 0];
  const error = value - (valueOn(curve, readings[readings.length - 1]) - tare);
  const turn = valueOn(curve, rolloverOf(curve) ?? 0);
  const rest = rolloverOf(curve) ? error - turn * Math.round(error / turn) : error;
  return Math.abs(rest) <= roundingOf(value) + 1e-9 * (1 + Math.abs(value) + Math.abs(tare));
}

/**
 * Saves a change to `bench`, and waits until the recorder and the channels' sources go by it, so that a run may follow
 * at once. Gives the channels whose source does not.
 */
export async function saveAdjustment(
  live: LiveBench,
  bench: Bench,
  channels: readonly string[],
  change: (entry: ChannelEntry, index: number) => void,
): Promise<string[]> {
  const saved = editBenchFile(live.path, (document, found) => {
    if (found.text !== bench.text) throw refuse.otherFile(live.path);
    for (const [i, name] of channels.entries()) change(new ChannelEntry(document, name), i);
  }).bench;
  const endMs = performance.now() + 1000 * TAKE_UP_S;
  while ((await live.status()).benchFile?.sha256 !== versionOf(saved.text) && performance.now() < endMs) {
    await sleep(ASK_EVERY_MS);
  }
  let behind = [...channels];
  await listen(live, TAKE_UP_S, (frame) => {
    behind = behind.filter((name) => {
      const heard = new Heard(saved, name);
      heard.take(frame);
      return !follows(heard);
    });
    return behind.length === 0;
  });
  return behind;
}
