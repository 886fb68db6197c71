import { availableParallelism } from 'node:os';
import { fileURLToPath } from 'node:url';
import { defaultExclude, defineConfig } from 'vitest/config';
import { FigureReporter } from './tests/bench/support/figures.js';
import { SkipReporter } from './tests/support/skip-reporter.js';

/** What `npm test` leaves to `npm run test:long`: statistical runs, faults, and whole sites at work in real time. */
const LONG = [
  'tests/cli/shells.test.ts',
  'tests/**/{coverage,no-false-pass,any-data,invariance}.test.ts',
  'tests/**/faults/*.test.ts',
  'tests/parts/*.test.ts',
  'tests/docs/brake-campaign.test.ts',
  'tests/**/{surface,live-commands,pipeline,arduino}.test.ts',
  'tests/system/console-{states,operator,setup,campaign,remarks}.test.ts',
  'tests/{system/sensors,system/history-page/review,lab/remarks}.test.ts',
];

const tests = {
  include: ['tests/**/*.test.ts'],
  // Much of the time goes in waiting for servers, so even two cores are both used.
  maxWorkers: Math.max(2, availableParallelism() - 1),
  // Files share their worker's modules, which are then loaded and compiled once.
  isolate: false,
  setupFiles: ['tests/support/setup.ts'],
  // The built program is loaded by Node.js itself, as it is for a user.
  server: { deps: { external: [/\/dist\//] } },
  // Only a guard against hanging: no test asserts on time.
  testTimeout: 600_000,
  hookTimeout: 300_000,
  reporters: ['default', new SkipReporter()],
};

const WINDOWS_RULES = fileURLToPath(new URL('tests/support/windows-rules.cjs', import.meta.url));

/** The archive and its workflows once more, with Windows' rules for files enforced. That takes Linux's /proc. */
const asOnWindows = {
  ...tests,
  name: 'windows-rules',
  include: [
    'tests/archive/**/*.test.ts',
    'tests/cli/{issuing,revising,campaign,export,documents,import,site}.test.ts',
    'tests/lab/{backup,windows}.test.ts',
    'tests/promises/stored.test.ts',
  ],
  // The rules cannot be taken off a process again.
  isolate: true,
  execArgv: ['--require', WINDOWS_RULES],
  env: { NODE_OPTIONS: `--require ${JSON.stringify(WINDOWS_RULES)}` },
};
const long = { ...tests, name: 'long', include: LONG };

const MODES = {
  test: { exclude: [...defaultExclude, ...LONG] },
  long: { projects: (process.platform === 'linux' ? [long, asOnWindows] : [long]).map((test) => ({ test })) },
  pictures: {
    include: ['tests/docs/{plots,tutorials,arduino,brake-campaign}.test.ts'],
    env: { REDRAW_MANUAL: '1' },
    maxWorkers: 1,
  },
  soak: { include: ['tests/**/*.soak.ts'] },
  see: { include: ['tests/grafana/*.see.ts'], maxWorkers: 1, testTimeout: 3_600_000, reporters: ['dot'] },
  bench: {
    include: ['tests/bench/*.bench.ts'],
    maxWorkers: 1,
    isolate: true,
    testTimeout: 3_600_000,
    reporters: [...tests.reporters, new FigureReporter()],
  },
};

export default defineConfig(({ mode }) => ({ test: { ...tests, ...MODES[mode] } }));
