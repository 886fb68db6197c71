import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir, userInfo } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const HERE = fileURLToPath(new URL('.', import.meta.url));
const GRAFANA = JSON.parse(readFileSync(join(HERE, '../../package.json'), 'utf8')).devDependencies['@grafana/schema'];

/** Half a gigabyte, which is why they are not among the package's own dependencies. */
const LIBRARIES = {
  ...Object.fromEntries(
    ['data', 'e2e-selectors', 'i18n', 'runtime', 'schema', 'ui'].map((name) => [`@grafana/${name}`, GRAFANA]),
  ),
  '@grafana/scenes': '8.19.0',
  esbuild: '0.28.2',
  'inter-ui': '4.1.1',
  react: '19.3.1',
  'react-dom': '19.3.1',
  'react-router-dom': '6.30.6',
  rxjs: '7.8.2',
};

/** The folder made from these `inputs`. It appears whole or not at all, so that several runs can share it. */
async function made(name: string, inputs: unknown, make: (folder: string) => unknown): Promise<string> {
  const { username, uid } = userInfo();
  const home = join(tmpdir(), `benchcert-grafana-${username}`);
  mkdirSync(home, { recursive: true, mode: 0o700 });
  if (uid >= 0 && statSync(home).uid !== uid)
    throw new Error(`${home} is another user's; set TMPDIR to a folder of yours`);
  const folder = join(
    home,
    `${name}-${createHash('sha256').update(JSON.stringify(inputs)).digest('hex').slice(0, 12)}`,
  );
  if (existsSync(folder)) return folder;
  const draft = mkdtempSync(`${folder}-`);
  try {
    await make(draft);
    renameSync(draft, folder);
  } catch (error) {
    if (!existsSync(folder)) throw error;
  } finally {
    rmSync(draft, { recursive: true, force: true });
  }
  return folder;
}

function install(cwd: string): void {
  console.log(`Installing Grafana ${GRAFANA}'s front-end libraries, once, in ${join(cwd, '..')}`);
  writeFileSync(join(cwd, 'package.json'), JSON.stringify({ private: true, dependencies: LIBRARIES }));
  const flags = ['--no-audit', '--no-fund', '--ignore-scripts', '--legacy-peer-deps', '--prefer-offline'];
  execFileSync('npm', ['install', ...flags], { cwd, shell: process.platform === 'win32' });
}

/** The folders of the libraries and of the page that is bundled from them. */
export async function buildPage(): Promise<{ modules: string; page: string }> {
  const root = await made('libraries', LIBRARIES, install);
  const sources = [
    'field-options.ts',
    'libraries.ts',
    ...readdirSync(join(HERE, 'page')).map((name) => `page/${name}`),
  ];
  const texts = sources.map((path) => readFileSync(join(HERE, path), 'utf8'));
  const page = await made('page', [root, texts], (outdir) =>
    createRequire(join(root, 'package.json'))('esbuild').build({
      absWorkingDir: root,
      entryPoints: [join(HERE, 'page/main.jsx')],
      outdir,
      bundle: true,
      minifyWhitespace: true,
      jsx: 'automatic',
      tsconfigRaw: {},
      // An alias is looked for in the working folder, and not beside the page's sources.
      alias: {
        ...Object.fromEntries(Object.keys(LIBRARIES).map((name) => [name, name])),
        'react-router-dom-v5-compat': 'react-router-dom',
      },
      define: { global: 'window', 'process.env': '{}', 'process.env.NODE_ENV': '"production"' },
      loader: { '.ttf': 'empty' },
      logLevel: 'error',
    }),
  );
  return { modules: join(root, 'node_modules'), page };
}
