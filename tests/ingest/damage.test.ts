import { copyFileSync, existsSync, readdirSync, statSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Journal } from '../../archive/journal/journal.js';
import { repairJournal } from '../../archive/journal/repair.js';
import { replayRecording } from '../../ingest/agent/replay.js';
import { Spool } from '../../ingest/agent/spool.js';
import { sampleFeed } from '../../ingest/influx/sample-feed.js';
import { encodeFrame } from '../../ingest/protocol/frame.js';
import { recordingOf } from '../../ingest/recorder/runs/recording.js';
import { changeValue, damage, wipePage, wipePageOf } from '../support/damage.js';
import { eventually } from '../support/servers.js';
import {
  BOOT,
  bench,
  counted,
  embeddedBroker,
  frameOf,
  startDevice,
  startRecorder,
  tempJournal,
} from '../support/stream.js';
import { tempFolder } from '../support/temp.js';

const [T, ROWS, FRAMES] = [1.7e15, 150, 12];
const details = { settings: {} };
const torqueAt = (row: number) => row + 0.123;
/** In frame 6. Each frame fills most of a page. */
const STRUCK = torqueAt(5 * ROWS + 7);
const frames = Array.from({ length: FRAMES }, (_, i) => {
  const rows = Array.from({ length: ROWS }, (_, row) => i * ROWS + row);
  return frameOf(
    i + 1,
    rows.map((row) => T + 1000 * row),
    rows.map(torqueAt),
    { channel: 'torque', unit: 'N·m' },
  );
});
const torquesOf = (some) => some.flatMap(({ blocks }) => [...blocks[0].columns[0].values]);
const torquesIn = ({ channels }) => [...(channels.get('torque')?.values ?? [])];
const allBut6 = torquesOf(frames.toSpliced(5, 1));
const lostOne = { reason: 'frames-damaged', effect: 'inconclusive', details: { count: 1, source: 'daq' } };

function openRun(journal: Journal, key = 'run', [from, to] = [0, FRAMES]) {
  journal.windows.open({
    key,
    bench: bench.name,
    ownStream: null,
    leftOut: [],
    startUs: T + 1000 * ROWS * from,
    details,
  });
  journal.windows.close(key, T + 1000 * (ROWS * to - 1));
}

function store(journal: Journal, some = frames) {
  const entry = (frame) => ({
    ...frame,
    bench: bench.name,
    firstUs: frame.blocks[0].timesUs[0],
    payload: encodeFrame(frame),
  });
  journal.append(some.map(entry));
}

/** A killed agent's spool is damaged, and the next agent runs to its end. The recorder has the first `had` frames. */
async function afterSpoolDamage(strike: (path: string) => void, had = 2) {
  const [broker, data, journal] = [await embeddedBroker(), tempFolder(), tempJournal()];
  const folder = join(data, 'spool', bench.name);
  const spool = Spool.create(folder, { source: 'daq', boot: BOOT, simulated: false, inRun: false });
  spool.append(frames);
  spool.close();
  strike(spool.path);
  store(journal, frames.slice(0, had));
  openRun(journal);
  openRun(journal, 'earlier', [0, 2]);
  const { runs } = await startRecorder(broker, journal);
  const logged: string[] = [];
  const log = (line: string) => logged.push(line);
  const report = await replayRecording({ bench, broker, data, details, pace: 0, recording: counted(2), log });
  await eventually(() => expect(runs).toHaveLength(3));
  expect(report.unreceipted).toBe(0);
  expect(readdirSync(folder).filter((name) => !name.includes('.damaged-'))).toEqual([]);
  const [recording, earlier] = ['run', 'earlier'].map((key) => runs.find((run) => run.key === key).recording);
  return { report, recording, earlier, said: logged.join('\n') };
}

test.each([
  ['a changed value', changeValue(STRUCK)],
  ['a damaged page', wipePageOf(STRUCK)],
])('%s in a spool costs one frame, and its run says so', async (_, change) => {
  const { report, recording, earlier, said } = await afterSpoolDamage((path) => damage(path, change));
  expect(torquesIn(recording)).toEqual(allBut6);
  expect([recording.findings, earlier.findings, report.damaged]).toMatchObject([[lostOne], [], 1]);
  expect(said).toMatch(/LOST to damage in .*: frame 6 of daq.*Check the disk/);
});

test('a frame that is damaged in the spool after the recorder took it is no loss', async () => {
  const { recording } = await afterSpoolDamage((path) => damage(path, changeValue(STRUCK)), 8);
  expect([torquesIn(recording), recording.findings]).toEqual([torquesOf(frames), []]);
});

test.each([
  ['is no database', (path) => damage(path, (bytes) => bytes.fill('text'))],
  ['is empty', (path) => truncateSync(path)],
])('a spool that %s ends its stream, and the run is sealed with the loss', async (_, strike) => {
  const { recording, earlier, said } = await afterSpoolDamage(strike);
  expect(torquesIn(recording)).toEqual(torquesOf(frames.slice(0, 2)));
  expect([recording.findings, earlier.findings]).toMatchObject([[lostOne], []]);
  expect(said).toMatch(/cannot be read, and is kept as/);
});

test.each([1, 2, 3, 4])(
  "with page %i of a spool's own tables damaged, a run is whole or says that it is not",
  async (page) => {
    const { recording } = await afterSpoolDamage((path) => damage(path, wipePage(page)));
    const whole = torquesIn(recording).length === ROWS * FRAMES;
    expect(recording.findings.map(({ reason }) => reason)).toEqual(whole ? [] : ['frames-damaged']);
  },
);

function journalFile(): string {
  const path = join(tempFolder(), 'journal.db');
  const journal = Journal.open(path);
  store(journal);
  openRun(journal);
  openRun(journal, 'earlier', [0, 2]);
  journal.close();
  return path;
}
const read = (journal: Journal, key = 'run') => recordingOf(journal, journal.windows.get(key), bench);

test.each([
  ['a changed value', changeValue(STRUCK), false],
  ['a damaged page', wipePageOf(STRUCK), false],
  ['a damaged page, once rebuilt,', wipePageOf(STRUCK), true],
])('%s in the journal costs one frame: its run says so, and the forwarder goes on', (_, change, repaired) => {
  const [path, logged] = [journalFile(), []];
  const log = (line: string) => logged.push(line);
  damage(path, change);
  if (repaired) repairJournal(path, log);
  const journal = tempJournal(path);
  expect(torquesIn(read(journal))).toEqual(allBut6);
  expect([read(journal).findings, read(journal, 'earlier').findings]).toMatchObject([[lostOne], []]);
  const batch = sampleFeed({ journal, cursorName: '', benches: [bench], log }).after(0);
  expect([
    batch.through,
    Buffer.from(batch.lines)
      .toString()
      .match(/^samples,/gm).length,
  ]).toEqual([FRAMES, allBut6.length]);
  expect(logged).toEqual([
    ...(repaired ? [expect.stringMatching(/rebuilt: 1 frames are LOST/)] : []),
    expect.stringMatching(/frame 6 .*LOST/),
  ]);
});

test('a frame that is sent again mends its damaged copy in the journal', async () => {
  const [path, broker] = [journalFile(), await embeddedBroker()];
  damage(path, changeValue(STRUCK));
  const { journal } = await startRecorder(broker, tempJournal(path));
  const { send, receipts } = await startDevice(broker);
  send(frames[5]);
  await eventually(() => expect(receipts).toHaveLength(1));
  expect(torquesIn(read(journal))).toEqual(torquesOf(frames));
});

test('whichever page of the journal is damaged, it takes frames again, and no loss is silent', () => {
  const sound = journalFile();
  for (let page = 0; page < statSync(sound).size / 4096; page++) {
    const path = join(tempFolder(), 'journal.db');
    copyFileSync(sound, path);
    damage(path, wipePage(page));
    let said = '';
    repairJournal(path, (line) => (said = line));
    expect(existsSync(/The damaged file is (.*)/.exec(said)[1])).toBe(true);
    const journal = tempJournal(path);
    const recording = journal.windows.get('run') && read(journal);
    if (!recording) expect(said).toMatch(/not yet sealed (are|may be) LOST/);
    else if (torquesIn(recording).length < ROWS * FRAMES)
      expect(recording.findings).toContainEqual(expect.objectContaining({ effect: 'inconclusive' }));
    else expect(torquesIn(recording)).toEqual(torquesOf(frames));
    const before = journal.lastId();
    store(journal, [{ ...frames[0], sequence: FRAMES + 1 }]);
    expect(journal.after(before, 9)).toMatchObject([{ sequence: FRAMES + 1 }]);
  }
});

test('a sound journal is left as it is', () => {
  const path = journalFile();
  repairJournal(path, expect.unreachable);
  expect(readdirSync(join(path, '..'))).toEqual(['journal.db']);
});
