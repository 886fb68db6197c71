import { readdirSync, readFileSync } from 'node:fs';
import { packagePath } from '../../lab/package.js';

const pagesIn = (folder: string) =>
  readdirSync(packagePath(folder), { recursive: true, encoding: 'utf8' })
    .filter((name) => name.endsWith('.md'))
    .map((name) => `${folder}/${name}`);

export const PAGES = ['README.md', ...pagesIn('docs'), ...pagesIn('fixtures')];

/** The pages whose commands run on a ready-made site. Each tutorial has a test that starts from nothing. */
export const LOOKUP_PAGES = PAGES.filter((page) => !page.startsWith('docs/tutorials/'));

export const readPage = (page: string): string => readFileSync(packagePath(page), 'utf8');

export const FENCE = /^```(\w*)\n(.*?)^```$/gms;

export const proseOf = (page: string): string => readPage(page).replace(FENCE, '');

export const blocksOf = (page: string, language: string): string[] =>
  [...readPage(page).matchAll(FENCE)].filter(([, is]) => is === language).map(([, , text]) => text);

/** As a shell splits a line. */
export const wordsOf = (line: string): string[] =>
  [...line.matchAll(/"([^"]*)"|'([^']*)'|\S+/g)].map(([word, a, b]) => a ?? b ?? word);

export interface Shown {
  /** The whole line, without its comment. */
  line: string;
  /** What follows `benchcert`. */
  args: string[];
}

/** Every use of the command in a page's shell blocks, fenced or indented, in order. */
export function commandsOf(page: string): Shown[] {
  const indented = readPage(page).replace(FENCE, (_, language, text) =>
    language === 'sh' ? text.replace(/^/gm, '    ') : '',
  );
  return indented
    .replace(/\\\n\s*/g, '')
    .split('\n')
    .filter((line) => line.startsWith('    '))
    .flatMap((text) => {
      const line = text.replace(/\s+#.*/, '').trim();
      const rest = /(?:^|\| |^sudo (?:-u \S+ )?|^(?:\w+=\S+ )+)benchcert (.*)/.exec(line)?.[1];
      return rest ? [{ line, args: wordsOf(rest) }] : [];
    });
}

/** These need a device, root, a long test or Docker Compose's broker, so they are only parsed. */
export const cannotRun = ({ line }: Shown): boolean =>
  /serial:|modbus(-rtu)?:|acquire\.py|^sudo |MQTT_AGENT| T0\d+/.test(line);

/** Pages whose commands need a broker, InfluxDB or a recorder. */
export const needsServers = (page: string): boolean =>
  commandsOf(page).some(
    (shown) => !cannotRun(shown) && /^benchcert (serve|agent|run|demo|refill|import --influx) /.test(`${shown.line} `),
  );
