import { addAbortSignal, type Readable } from 'node:stream';
import iconv from 'iconv-lite';
import { encodingOf } from '../../files/text.js';
import type { Source } from '../source.js';
import type { SourceContext, SourceKind } from './context.js';
import { checkLineOptions, LineParser } from './lines/parser.js';
import { LineSplitter } from './lines/splitter.js';
import { liveSource } from './live/index.js';

/** Lines can be cut byte by byte in every encoding but UTF-16 and UTF-32, so those become UTF-8 first. */
function recoderFor(head: Buffer): (bytes: Buffer) => Buffer {
  const encoding = encodingOf(head);
  if (!/^utf-(16|32)/.test(encoding)) return (bytes) => bytes;
  const decoder = iconv.getDecoder(encoding);
  return (bytes) => Buffer.from(decoder.write(bytes));
}

/** Lines from a stream, which is held back rather than let outrun the spool. */
export function streamSource(input: Readable, context: SourceContext): Source {
  const options = { bench: context.bench, map: context.map, settings: context.bench.sources?.stdin };
  checkLineOptions(options);
  return liveSource('stdin', context, async ({ collector, signal, room, onEdit }) => {
    const [splitter, parser] = [new LineSplitter(), new LineParser(options, collector.problems)];
    onEdit((bench) => parser.use(bench, bench.sources?.stdin));
    const parse = (lines: (string | null)[]) =>
      lines.map((line) => parser.parse(line)).filter((reading) => reading !== undefined);
    const add = (bytes: Buffer) => {
      // After a line feed the splitter holds nothing, so the lines that follow can pass it by.
      const second = bytes.indexOf('\n') + 1;
      const readings = parse(splitter.push(bytes.subarray(0, second)));
      const rest = second > 0 ? parser.parsePlain(bytes, second, readings) : 0;
      collector.add(readings.concat(parse(splitter.push(bytes.subarray(rest)))));
    };
    let recode: ReturnType<typeof recoderFor> | undefined;
    try {
      for await (const bytes of addAbortSignal(signal, input)) {
        recode ??= recoderFor(bytes);
        add(recode(bytes));
        await room();
      }
      collector.add(parse([splitter.end()]));
    } catch (error) {
      if (!signal.aborted) throw error;
    }
  });
}

export const stdin: SourceKind = { open: async (_, context) => streamSource(process.stdin, context) };
