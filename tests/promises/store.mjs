// Has a release store one of everything, from simulated data.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { copy, filesIn, openRelease, until } from './release.mjs';

const SITE = `version: 1
data: data
benches: [dynamometer.yaml, winch.yaml]
broker: { embedded_port: 0 }
laboratory:
  name: Example Laboratory
  signatories: [{ name: Engineer, role: Test engineer }]
`;

const TRIGGER = `
trigger:
  start: { channel: brake_command, edge: rising }
  duration: 20 s
  armed: false
`;

const PLAN = `version: 1
title: Three landings
bench: dynamometer.yaml
wheel: { description: Simulated wheel }
brake: { description: Simulated brake }
tyre: { description: Simulated tyre }
settings: { aircraft: t34-mentor }
blocks:
  - name: Landings
    condition: landing
    stops: 3
    limits: [{ metric: peak_temperature, max: 1000 °C, source: Example limit }]
`;

async function succeed(release, ...args) {
  const { status, stdout, stderr } = await release.run(...args);
  assert(status === 0 || (status === 3 && stdout), `"${args[0]}" exited with ${status}:\n${stdout}${stderr}`);
  return args[0].includes('--json') ? JSON.parse(stdout) : stdout;
}

function writeSite({ root, cwd }) {
  const shipped = (name) => readFileSync(join(root, 'fixtures', name), 'utf8');
  const files = {
    'benchcert.yaml': SITE,
    'plan.yaml': PLAN,
    'dynamometer.yaml': shipped('benches/brake-dynamometer.yaml').replaceAll('200 Hz', '25 Hz') + TRIGGER,
    'winch.yaml': shipped('examples/winch.yaml'),
    'winch.csv': shipped('examples/winch-simulated.csv'),
  };
  for (const [name, text] of Object.entries(files)) writeFileSync(join(cwd, name), text);
}

/** R00001 and R00002 are recorded in a campaign, and R00003 is imported. */
async function writeArchive(release) {
  const run = (...args) => succeed(release, ...args);
  await run('campaign start landings --plan plan.yaml');
  const recorder = await release.serve();
  for (const seed of [1, 2]) {
    await run(
      `agent --bench brake-dynamometer --source simulator --pace 0 --seed ${seed} --broker ${recorder.broker}`,
      ...'--set aircraft=t34-mentor --set condition=landing --campaign landings --operator Operator'.split(' '),
      ...['--specimen', 'Disc 7'],
    );
    await recorder.waitFor(new RegExp(`R0000${seed}.*\\.pdf`, 's'));
  }
  await recorder.stop();
  await run('import winch.csv --bench winch --date 2025-03-31 --by Engineer');
  for (const id of [1, 2, 3]) await run(`report ${id} --issue Engineer`);
  await run('amend 2 --by Engineer --serial-number 0417 --reason', 'Serial number left out');
  await run('void 3 --by Engineer --reason', 'Wrong specimen');
  await run('campaign note landings --operator Operator --wear', 'Lining=12.4 mm', 'Linings inspected');
  await run('report --campaign landings --issue Engineer');
  await run('export --campaign landings --out bundle.zip');
  await run('backup backup');
}

/**
 * Replays winch.csv over a link that fails, first towards the agent and then both ways. So the run's first frames are
 * in the journal alone, the next in both journal and spool, and the last in the spool alone.
 */
async function interruptRun(release) {
  const recorder = await release.serve();
  const link = { receipts: 0, up: true };
  const proxy = createServer((agent) => {
    const broker = connect(Number(new URL(recorder.broker).port), '127.0.0.1');
    agent.on('data', (bytes) => link.up && broker.write(bytes));
    broker.on('data', (bytes) => {
      if (bytes.includes('/receipts/')) link.receipts++;
      if (link.receipts <= 6) agent.write(bytes);
      link.up = link.receipts < 12;
    });
    for (const socket of [agent, broker]) socket.on('error', () => {}).unref();
  }).listen(0, '127.0.0.1');
  await once(proxy.unref(), 'listening');
  const agent = release.start(
    `agent --bench winch --source file:winch.csv --operator Operator --broker mqtt://127.0.0.1:${proxy.address().port}`,
  );
  await until('the link to fail', () => !link.up);
  const status = await succeed(release, `run status --json --bench winch --broker ${recorder.broker}`);
  assert.equal(status.runs.length, 1, 'the run is not open');
  await recorder.stop();
  // The agent says nothing when it has spooled the whole file, so it is given well over the file's length.
  const seconds = Number.parseFloat(readFileSync(join(release.cwd, 'winch.csv'), 'utf8').trim().split('\n').at(-1));
  await sleep((seconds + 3) * 1000);
  assert.match((await agent.stop()).stderr, /\d+ frames have no receipt yet/);
  proxy.close();
}

/** Leaves the public halves, by which an auditor would pin the keys. */
function removePrivateKeys(cwd) {
  const signing = readFileSync(join(cwd, 'data/keys/pdf-signing.pem'), 'utf8');
  const [certificate] = /-----BEGIN CERTIFICATE-----.*-----END CERTIFICATE-----/s.exec(signing);
  writeFileSync(join(cwd, 'signing-certificate.pem'), `${certificate}\n`);
  for (const folder of ['data', 'backup']) {
    for (const key of ['ledger-key.pem', 'pdf-signing.pem']) rmSync(join(cwd, folder, 'keys', key));
  }
}

/** A journal remembers where each draft was written. SQLite takes another path of the same length in its place. */
function hideFolder(cwd) {
  const [path, other] = [Buffer.from(cwd), '/srv/lab'.padEnd(Buffer.byteLength(cwd), '_')];
  for (const journal of ['data', 'backup'].map((folder) => join(cwd, folder, 'journal.db'))) {
    const bytes = readFileSync(journal);
    for (let at = bytes.indexOf(path); at >= 0; at = bytes.indexOf(path, at)) bytes.write(other, at);
    writeFileSync(journal, bytes);
  }
}

/** What the release itself says of what it stored. */
async function accountOf(release) {
  const json = (line) => succeed(release, `${line} --json`);
  const { verdict, planned, done, notes } = await json('campaign status landings');
  const account = { runs: await json('runs'), campaign: { verdict, planned, done, notes }, shown: {}, withdrawn: {} };
  for (const id of ['R00001', 'R00002', 'R00003']) {
    const { method, manifest_sha256, details, summary, revisions, ledger, files } = await json(`show ${id}`);
    account.shown[id] = { method, manifest_sha256, details, summary, revisions, ledger, files };
  }
  for (const name of filesIn(join(release.cwd, 'data')).filter((file) => file.endsWith('.pdf'))) {
    account.withdrawn[name] = (await json(`verify data/${name}`)).withdrawn;
  }
  const { head, checked } = await json('verify');
  return { ...account, head, checked };
}

export async function store(root, folder) {
  const release = openRelease(root);
  try {
    writeSite(release);
    await writeArchive(release);
    await interruptRun(release);
    const account = await accountOf(release);
    await succeed(release, 'init init --bench press');
    for (const name of ['benches', 'plans']) copy(join(root, 'fixtures', name), join(release.cwd, 'shipped', name));
    removePrivateKeys(release.cwd);
    hideFolder(release.cwd);
    copy(release.cwd, folder);
    return account;
  } finally {
    await release.close();
  }
}
