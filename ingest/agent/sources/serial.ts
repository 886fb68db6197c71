import { existsSync } from 'node:fs';
import { isAbsolute } from 'node:path';
import type { SerialPort } from 'serialport';
import type { SourceContext, SourceKind } from './context.js';
import { checkLineOptions, LineParser } from './lines/parser.js';
import { LineSplitter } from './lines/splitter.js';
import { type Feed, keepConnected, liveSource, loadOptional } from './live/index.js';

const DEFAULT_BAUD = 115_200;
/** Bytes that come this soon after opening are from a device already talking, perhaps in mid-line. */
const MID_LINE_MS = 100;
const WATCH_MS = 250;

/** Reads an open port until it fails or the feed is stopped. */
async function readPort(
  port: SerialPort,
  parser: LineParser,
  { collector, signal }: Feed,
  { onLines }: SourceContext,
): Promise<void> {
  const splitter = new LineSplitter();
  const openedAt = performance.now();
  let suspect: boolean | undefined;
  let watch: NodeJS.Timeout | undefined;
  try {
    await new Promise<void>((resolve, reject) => {
      const unplugged = () => reject(new Error('it was unplugged'));
      port.on('error', reject).on('close', unplugged);
      port.on('data', (bytes: Buffer) => {
        const opened = suspect === undefined;
        suspect ??= performance.now() - openedAt < MID_LINE_MS;
        const lines = splitter.push(bytes);
        collector.add(lines.flatMap((line, i) => parser.parse(line, suspect && i === 0) ?? []));
        onLines?.(lines, opened);
        if (lines.length > 0) suspect = false;
      });
      // Some drivers report nothing when their device goes, but its file goes with it.
      watch = setInterval(() => {
        if (signal.aborted) resolve();
        else if (process.platform !== 'win32' && isAbsolute(port.path) && !existsSync(port.path)) unplugged();
      }, WATCH_MS);
    });
  } finally {
    clearInterval(watch);
    port.removeAllListeners('data');
    if (!signal.aborted && splitter.end() !== '') collector.problems.add('bad lines', 'the port closed in mid-line');
    if (port.isOpen) await new Promise((resolve) => port.close(resolve));
  }
}

export const serial: SourceKind = {
  argument: 'DEVICE',
  async open(path, context) {
    const settings = context.bench.sources?.serial;
    const options = { bench: context.bench, map: context.map, settings };
    checkLineOptions(options);
    const baudRate = context.baud ?? settings?.baud ?? DEFAULT_BAUD;
    const library = await loadOptional('serialport', () => import('serialport'));
    return liveSource('serial', context, (feed) => {
      const { collector } = feed;
      // It outlives each connection, since a device that kept running sends no header again.
      const parser = new LineParser(options, collector.problems);
      feed.onEdit((bench) => parser.use(bench, bench.sources?.serial));
      return keepConnected(`${path} at ${baudRate} baud`, feed, async (connected) => {
        const port = new library.SerialPort({ path, baudRate, autoOpen: false });
        await new Promise<void>((resolve, reject) => port.open((error) => (error ? reject(error) : resolve())));
        connected();
        await readPort(port, parser, feed, context);
      });
    });
  },
};
