import { analyse, planOf, plotsOf } from '../analysis/index.js';
import { Journal, type NewFrame } from '../archive/journal/journal.js';
import type { Bench } from '../core/bench/bench.js';
import { type Recording, sameTimes } from '../core/run/recording.js';
import type { RunDetails } from '../core/run/run.js';
import type { Site } from '../core/site/site.js';
import { exampleSettings, simulate } from '../fixtures/simulators/index.js';
import { encodeFrame } from '../ingest/protocol/frame.js';
import { isClosed } from '../ingest/recorder/runs/coverage.js';
import { recordingOf } from '../ingest/recorder/runs/recording.js';
import { loadBench } from '../lab/site/benches.js';
import { renderCertificate } from '../reports/certificate.js';
import { prepareKeyPair } from '../reports/signing/self-signed.js';
import { documentOptionsFor } from './options/document.js';

/** As many as an agent sends at once at 1 kHz. */
const FRAME_ROWS = 50;

/** The channels that share the first one's times, as they come back from a journal that is only in memory. */
function throughJournal(recording: Recording, bench: Bench, details: RunDetails): Recording {
  const [{ time }] = recording.channels.values();
  const channels = [...recording.channels].filter(([, channel]) => sameTimes(channel.time, time));
  const stream = { source: 'rehearsal', boot: '0'.repeat(16), simulated: true, inRun: true };
  const allUs = time.map((seconds) => Math.round((seconds - time[0]) * 1e6));
  const frames = Array.from({ length: Math.ceil(time.length / FRAME_ROWS) }, (_, i): NewFrame => {
    const [from, to] = [i * FRAME_ROWS, (i + 1) * FRAME_ROWS];
    const timesUs = allUs.subarray(from, to);
    const columns = channels.map(([name, { unit, values }]) => ({ name, unit, values: values.subarray(from, to) }));
    const head = { ...stream, sequence: i + 1, untilUs: timesUs[timesUs.length - 1], last: to >= time.length };
    const payload = encodeFrame({ ...head, blocks: [{ timesUs, columns }] });
    return { ...head, bench: bench.name, firstUs: timesUs[0], payload };
  });
  const journal = Journal.open(':memory:');
  try {
    const [{ stream: ownStream }] = journal.append(frames);
    journal.windows.open({ key: '', bench: bench.name, ownStream, leftOut: [], startUs: 0, details });
    journal.windows.close('', allUs[allUs.length - 1]);
    const window = journal.windows.get('');
    return window && isClosed(window) ? recordingOf(journal, window, bench) : recording;
  } finally {
    journal.close();
  }
}

/** Draws a simulated run's certificate and stores nothing: fonts are then parsed, and the code compiled. */
export async function rehearse(site: Site): Promise<void> {
  const options = await documentOptionsFor(site, {}, { keepKey: false });
  if (options.signer?.kind === 'one-off') prepareKeyPair();
  const bench = loadBench('brake-dynamometer');
  const details = { procedure: 'stop', settings: exampleSettings(bench, 'stop') };
  const { procedure, setup } = planOf(bench, details.procedure, details.settings);
  const recording = throughJournal(simulate({ bench, procedure, setup, seed: 1 }), bench, details);
  const result = analyse(recording, bench, details);
  await renderCertificate({ ...options, result, plots: plotsOf(recording, bench, result) });
}
