import { createPrivateKey, createPublicKey, generateKeyPairSync } from 'node:crypto';
import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { Archive } from '../../archive/runs/runs.js';
import { resultDifferences } from '../../lab/verify/differences.js';
import { dynamometer, simulatedStop } from '../support/campaign.js';
import { runCli } from '../support/cli.js';
import { hash, inDatabase, issuedArchive, resign, rewrite, snapshot } from '../support/tampering.js';

const fresh = issuedArchive();
const like = (pattern) => expect.stringMatching(pattern);
const fingerprint = (key) => hash(createPublicKey(key).export({ type: 'spki', format: 'der' }));
const ownKey = (data) => createPrivateKey(readFileSync(join(data, 'keys/ledger-key.pem')));

test('a sound archive verifies, is left exactly as it was, and takes a pin from flag, environment or config', async () => {
  const { cwd, data, check } = await fresh();
  const before = snapshot(cwd);
  const cli = (args, env = {}) => runCli(['verify', ...args], { cwd, env });
  const { status, stdout } = await cli(['--key', 'benchcert-data/keys/ledger-public.pem', '--json']);
  expect(JSON.parse(stdout)).toMatchObject({
    problems: [],
    pinned: true,
    keys: [fingerprint(ownKey(data))],
    checked: { entries: 6, revisions: 2, recomputed: 2, documents: 3 },
  });
  expect(status).toBe(0);
  expect(snapshot(cwd)).toEqual(before);
  expect((await check('r1')).not_proved).toContainEqual(like(/none is pinned/));
  await expect(check('9')).rejects.toThrow('there is no run R00009');

  writeFileSync(join(cwd, 'benchcert.yaml'), `version: 1\nverify: { keys: [${'ab'.repeat(32)}] }\n`);
  expect(await cli(['1'])).toMatchObject({ status: 1, stdout: like(/^NOT VERIFIED[\s\S]*not a pinned key/) });
  expect((await cli(['1'], { BENCHCERT_VERIFY_KEYS: fingerprint(ownKey(data)).toUpperCase() })).status).toBe(0);
  expect(await cli(['--key', 'abc'])).toMatchObject({ status: 2, stderr: like(/neither a fingerprint/) });
});

test('an altered sample is named by its line', async () => {
  const { data, problems } = await fresh();
  rewrite(join(data, 'runs/R00001.1/samples-1.csv.gz'), (bytes) => {
    const lines = gunzipSync(bytes).toString().split('\n');
    lines[499] = lines[499].replace(/[^,]+$/, '1.25');
    return gzipSync(lines.join('\n'));
  });
  expect((await problems('1'))[0]).toMatch(
    /^runs\/R00001.1\/samples-1.csv.gz: has changed.*\n.*\nline 500: sealed .*, now ".*,1.25"$/,
  );
  expect(await problems('2')).toEqual([]);
});

test('an altered limit and an altered verdict are each shown against the recomputed result', async () => {
  const { data, problems } = await fresh();
  const edit = (run, change) =>
    rewrite(join(data, `runs/${run}/result.json`), (bytes) => JSON.stringify(change(JSON.parse(bytes.toString()))));
  edit('R00001.1', (result) => ({ ...result, checks: result.checks.with(0, { ...result.checks[0], min: 0.5 }) }));
  edit('R00002.1', (result) => ({ ...result, verdict: 'pass', method: '0' }));
  expect(await problems()).toEqual([
    like(/R00001.1\/result.json: has changed/),
    like(/\nchecks\[0: \w+\].min: stored 0.5, recomputed/),
    like(/R00002.1\/result.json: has changed/),
    like(/\nverdict: stored "pass", recomputed "fail"/),
  ]);
});

test('an altered bench file, a removed run, a removed PDF and strangers are all reported at once', async () => {
  const { data, problems } = await fresh();
  rewrite(join(data, 'runs/R00001.1/bench.yaml'), (bytes) => `# eased\n${bytes}`);
  writeFileSync(join(data, 'runs/R00001.1/more.txt'), '');
  cpSync(join(data, 'runs/R00002.1'), join(data, 'runs/R00003.1'), { recursive: true });
  rmSync(join(data, 'runs/R00002.1'), { recursive: true });
  const issued = join(data, 'certificates/issued');
  const [first, second] = readdirSync(issued).sort();
  rewrite(join(issued, first), (bytes) => bytes.fill(bytes[15] ^ 1, 15, 16));
  rmSync(join(issued, second));
  writeFileSync(join(issued, 'extra.pdf'), '');
  expect(await problems()).toEqual([
    like(/bench.yaml: has changed[\s\S]*line 1: .* now "# eased"/),
    like(/more.txt: was not sealed/),
    like(/^runs\/R00002.1: is missing, though ledger entry 2/),
    like(/has changed since ledger entry 5 issued it/),
    like(/is missing, though ledger entry 6 issued it/),
    'runs/R00003.1: is not in the ledger',
    'certificates/issued/extra.pdf: is not in the ledger',
  ]);
});

test.each([
  [
    'ledger.db',
    'UPDATE entries SET sequence = -sequence WHERE sequence < 3; UPDATE entries SET sequence = 3 + sequence WHERE sequence < 0',
    /entry 1: was signed as entry 2/,
  ],
  ['ledger.db', 'DELETE FROM entries WHERE sequence = 2', /entry 3: entry 2 is missing before it/],
  [
    'ledger.db',
    "UPDATE entries SET text = replace(text, 'Engineer', 'Director')",
    /entry 5: has changed since it was signed/,
  ],
  ['ledger.db', 'UPDATE entries SET text = \'{"version":1}\' WHERE sequence = 4', /entry 4: cannot be read/],
  ['ledger.db', 'DELETE FROM entries WHERE sequence = 6', /the index has seen entry 6/],
  [
    'runs.db',
    "UPDATE runs SET verdict = 'pass' WHERE id = 'R00002'",
    /R00002.1\): verdict is pass, and should be fail/,
  ],
  ['runs.db', "DELETE FROM runs WHERE id = 'R00002'", /R00002.1\): is missing/],
  [
    'campaigns.db',
    "UPDATE notes SET note = replace(note, 'glazed', 'sound')",
    /note of ledger entry 4 is missing or has changed/,
  ],
  [
    'campaigns.db',
    'UPDATE plans SET plan = replace(plan, \'"stops":2\', \'"stops":1\')',
    /plan has changed since ledger entry 3/,
  ],
  ['campaigns.db', 'INSERT INTO notes SELECT NULL, campaign, note FROM notes', /reordered or repeated/],
])('%s: %s', async (file, sql, expected) => {
  const { data, problems } = await fresh();
  inDatabase(join(data, file), sql);
  expect(await problems()).toContainEqual(like(expected));
});

test('a tail cut off with no trace left in the archive fails against a later document', async () => {
  const { data, problems } = await fresh();
  const cut = (last) => inDatabase(join(data, 'ledger.db'), `DELETE FROM entries WHERE sequence > ${last}`);
  const issued = join(data, 'certificates/issued');
  cut(5);
  rmSync(join(data, 'runs.db'));
  rmSync(join(issued, readdirSync(issued).sort()[1]));
  expect(await problems()).toEqual([]);
  expect(await problems('report.pdf')).toEqual([like(/says it was issued as .*, but the ledger has no such entry/)]);
  cut(3);
  expect(await problems('certificate.pdf')).toContainEqual(like(/cites entry 4, but the ledger ends at entry 3/));
});

test('a chain re-signed with another key fails against the pin, the stored key and any certificate', async () => {
  const { data, problems } = await fresh();
  const pins = [fingerprint(ownKey(data))];
  resign(data, generateKeyPairSync('ed25519').privateKey);
  expect(await problems()).toContainEqual(like(/not by this archive's key/));
  rmSync(join(data, 'keys/ledger-public.pem'));
  expect(await problems(undefined, { pins })).toContainEqual(like(/^ledger entry 1: .*not a pinned key/));
  expect(await problems('certificate.pdf')).toContainEqual(like(/cites an entry 1 that is not the ledger's/));
});

test('a change of key passes only where both are pinned', async () => {
  const { data, problems } = await fresh();
  const { privateKey } = generateKeyPairSync('ed25519');
  resign(data, privateKey, { from: 6 });
  rmSync(join(data, 'runs.db'));
  expect(await problems()).toEqual([like(/entry 6: the key changes/)]);
  expect(await problems(undefined, { pins: [ownKey(data), privateKey].map(fingerprint) })).toEqual([]);
});

test('a wrong result that was properly sealed is a problem, unless it is of another method', async () => {
  const { data, check } = await fresh();
  const { settings, recording, result } = simulatedStop({ fault: 'fading-brake' });
  const archive = Archive.open(data);
  for (const method of [result.method, '0']) {
    const content = { benchText: dynamometer.text, details: { settings }, recording };
    await archive.seal({
      key: `m${method}`,
      software: 'old',
      ...content,
      result: { ...result, method, verdict: 'pass' },
    });
  }
  // The archive is still open, as it is beside a recorder.
  const { problems, method_differences } = await check();
  archive.close();
  const details = ['verdict: stored "pass", recomputed "fail"'];
  expect(problems).toMatchObject([{ area: 'result', subject: 'R00003.1', details }]);
  expect(method_differences).toMatchObject([
    { subject: 'R00004.1', message: like(/would be fail, not pass/), details },
  ]);
});

test('last bits are tolerated, and a millionth is not', () => {
  const sealed = { mean: 2e7, sd: 0, small: 0.3 };
  expect(resultDifferences(sealed, { mean: 2e7 * (1 + 2 ** -51), sd: 4e-9, small: 0.1 + 0.2 })).toEqual([]);
  expect(resultDifferences(sealed, { ...sealed, mean: 20000020 })).toEqual([
    'mean: stored 20000000, recomputed 20000020',
  ]);
});

test.each([
  'ledger.db',
  'runs.db',
  'campaigns.db',
  'runs/R00001.1/manifest.json',
  'runs/R00001.1/recording.json',
  'certificates/R00002.1.pdf',
])('half of %s is a problem, not a crash', async (file) => {
  const { data, problems } = await fresh();
  rewrite(join(data, file), (bytes) => bytes.subarray(0, bytes.length >> 1));
  expect((await problems()).join('\n')).toContain(file);
});
