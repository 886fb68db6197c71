import { cpSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { runCli, startCli } from '../support/cli.js';
import { tempFolder } from '../support/temp.js';
import { contentsOf, PRIVATE } from './contents.mjs';
import { filesIn, RELEASES, readJson } from './release.mjs';

// By the package's own name, which is its built entry.
const library = await import('benchcert');

const NEW_KEY = ['keys', 'change', '--reason', 'Its private key is not kept', '--by', 'Engineer'];

describe.each(readdirSync(RELEASES))('what %s stored', (version) => {
  const stored = join(RELEASES, version, 'stored');
  const account = readJson(join(RELEASES, version, 'account.json'));
  // The private keys were left out, so the archive's own are known only by their public halves.
  const pins = ['data/keys/ledger-public.pem', 'signing-certificate.pem'].flatMap((key) => [
    '--key',
    join(stored, key),
  ]);
  const sound = { verified: true, problems: [] };

  function openCopy() {
    const cwd = tempFolder();
    cpSync(stored, cwd, { recursive: true });
    const json = async (...args: string[]) => {
      const { stdout, stderr } = await runCli([...args, '--json'], { cwd });
      expect(stdout, stderr).not.toBe('');
      return JSON.parse(stdout);
    };
    return { cwd, json };
  }

  test('holds no private key and no path of the machine that made it', () => {
    const leaks = contentsOf(join(RELEASES, version)).filter(([, text]) => PRIVATE.test(text));
    expect(leaks.map(([name]) => name)).toEqual([]);
  });

  test('the archive verifies, and gives the same runs, results and campaign', async () => {
    const { json } = openCopy();
    expect(await json('verify', ...pins)).toMatchObject({ ...sound, head: account.head, checked: account.checked });
    const runs = await json('runs');
    expect(runs).toMatchObject(account.runs);
    const states = runs.flatMap(({ certificates }) => certificates.map(({ state }) => state));
    expect(new Set(states)).toEqual(new Set(['in-force', 'replaced', 'void']));
    for (const id of Object.keys(account.shown)) expect(await json('show', id)).toMatchObject(account.shown[id]);
    expect(await json('campaign', 'status', 'landings')).toMatchObject(account.campaign);
    expect(await json('verify', ...pins)).toMatchObject(sound);
  });

  test.each(Object.keys(account.withdrawn))('%s verifies, and stands as it did', async (name) => {
    const report = await openCopy().json('verify', join('data', name), ...pins);
    expect(report).toMatchObject({ ...sound, kind: 'pdf', withdrawn: account.withdrawn[name] });
  });

  test('the bundle, a certificate and a report verify with no archive', async () => {
    for (const name of ['bundle.zip', 'data/certificates/issued/C-00001.pdf', 'data/certificates/issued/C-00005.pdf']) {
      const { status, stdout } = await runCli(['verify', join(stored, name), ...pins, '--json']);
      expect({ name, status, ...JSON.parse(stdout) }).toMatchObject({ name, status: 0, ...sound });
    }
  });

  test('the backup restores whole', async () => {
    const { cwd, json } = openCopy();
    rmSync(join(cwd, 'data'), { recursive: true });
    expect(await json('restore', 'backup')).toMatchObject({ damaged: [] });
    expect(await json('verify', ...pins)).toMatchObject({ ...sound, head: account.head, checked: account.checked });
    expect(await json('runs')).toMatchObject(account.runs);
    expect(await json('campaign', 'status', 'landings')).toMatchObject(account.campaign);
  });

  test("the spool drains, and the journal's open run is sealed with every sample exactly once", async () => {
    const { cwd, json } = openCopy();
    const spooled = () => filesIn(join(cwd, 'data/spool'));
    expect(spooled()).toHaveLength(1);
    await json(...NEW_KEY);
    const recorder = startCli(['serve', '--port', '0'], { cwd });
    const [, broker] = await recorder.waitFor(/Broker +(\S+).*Console/s);
    const bench = ['--bench', 'winch', '--broker', broker];
    expect((await json('run', 'status', ...bench)).runs).toHaveLength(1);

    const agent = startCli(['agent', '--source', 'stdin', ...bench], { cwd });
    agent.child.stdin.end('rope_speed=0\n');
    expect(await agent.exited).toMatchObject({ status: 0 });
    await recorder.waitFor(/R00004/);
    await recorder.stop();
    expect(spooled()).toEqual([]);

    expect(await json('show', 'R00004')).toMatchObject({
      bench: { name: 'winch' },
      operator: 'Operator',
      verdict: 'pass',
    });
    await runCli(['export', 'R00004', '--out', 'sealed.csv'], { cwd });
    const [sent, sealed] = ['winch.csv', 'sealed.csv'].map((name) => {
      const [, ...rows] = readFileSync(join(cwd, name), 'utf8').trim().split('\n');
      return rows.map((row) => row.split(',').map((cell) => Math.round(Number(cell) * 1e6) + 0));
    });
    expect(sent.length).toBeGreaterThan(100);
    expect(sealed).toEqual(sent);
    const checked = { revisions: account.checked.revisions + 1 };
    const newKey = ['--key', 'data/keys/ledger-key.pem', '--key', 'data/keys/pdf-signing.pem'];
    expect(await json('verify', ...pins, ...newKey)).toMatchObject({ ...sound, checked });
  });

  test('its bench files are read', () => {
    const names = filesIn(stored).filter((name) => /benches\/[\w-]+\.yaml$/.test(name));
    expect(names.length).toBeGreaterThan(6);
    for (const name of names) expect(name).toContain(`/${library.loadBench(join(stored, name)).name}.yaml`);
  });

  test('the site config that init wrote finds its bench', async () => {
    const { cwd } = openCopy();
    const outcome = await runCli(['predict', '--bench', 'press'], { cwd: join(cwd, 'init') });
    expect(outcome).toMatchObject({ status: 0, stderr: '' });
  });

  test.each(readdirSync(join(stored, 'shipped/plans')))('the plan %s starts a campaign', async (name) => {
    const { json } = openCopy();
    await json(...NEW_KEY);
    const started = await json('campaign', 'start', 'next', '--plan', join('shipped/plans', name));
    expect(started).toMatchObject({ verdict: 'incomplete', done: 0 });
    expect(started.planned).toBeGreaterThan(0);
  });
});
