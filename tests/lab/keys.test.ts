import { execFileSync } from 'node:child_process';
import { generateKeyPairSync } from 'node:crypto';
import { chmodSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { ledgerFiles, packBundle } from '../../archive/bundle/bundle.js';
import { keyFingerprint, keyToContinue, ledgerKeyPath, succeedKey } from '../../archive/ledger/key.js';
import { bodyOf } from '../../archive/ledger/ledger.js';
import { runSubject } from '../../lab/documents/documents.js';
import { documentOptionsFor } from '../../lab/documents/options.js';
import { issueCertificate, reportOn } from '../../lab/documents/report.js';
import { exportRuns } from '../../lab/export/index.js';
import { withArchive } from '../../lab/history/sealed-run.js';
import { changeKey, showKeys } from '../../lab/keys.js';
import { packagePath } from '../../lab/package.js';
import { loadSite } from '../../lab/site/site.js';
import { readEntries } from '../../lab/verify/evidence.js';
import { verify } from '../../lab/verify/index.js';
import { readSignature } from '../../reports/signing/read.js';
import { oneOffSigner } from '../../reports/signing/self-signed.js';
import { siteWithRuns } from '../support/archive.js';
import { runCli } from '../support/cli.js';
import { lacks } from '../support/needs.js';
import { laboratoryKeys } from '../support/pkcs12.js';
import { issuedArchive, resign, snapshot } from '../support/tampering.js';
import { tempFolder } from '../support/temp.js';

const archives = issuedArchive();
const like = (pattern) => expect.stringMatching(pattern);
const why = { reason: 'Laptop sold', by: 'Engineer' };
const signerOf = (path: string) => readSignature(readFileSync(path)).fingerprint;

/** Writes a certificate of R00001, with its genuine attachments, as `options` say. */
const render = (data: string, path: string, options) =>
  withArchive(data, async (archive) => {
    const { pdf } = await runSubject(archive, archive.get('R00001')).render(options, archive.ledger.get(1));
    writeFileSync(path, pdf);
  });

async function fresh() {
  const made = await archives();
  const { cwd, data } = made;
  const site = loadSite({ data }, {});
  const lastKey = () => bodyOf(readEntries(data).at(-1)).key;
  const exported = async (selection: object = { campaign: 'Q' }) => {
    await exportRuns(site, { ...selection, out: join(cwd, 'b.zip') });
    return join(cwd, 'b.zip');
  };
  const issueLater = () => issueCertificate(site, { run: '2' }, { by: 'Engineer', out: join(cwd, 'later.pdf') });
  const certificate = signerOf(join(cwd, 'certificate.pdf'));
  return { ...made, site, lastKey, exported, issueLater, certificate, ledger: keyFingerprint(lastKey()) };
}

describe("the ledger's key", () => {
  test('is made only for an empty ledger, and a missing, damaged or foreign one is refused with nothing written', () => {
    const [data, other] = [tempFolder(), tempFolder()];
    const key = keyToContinue(data, undefined).public;
    expect(keyToContinue(data, key).public).toBe(key);
    keyToContinue(other, undefined);
    for (const [state, mishap] of Object.entries({
      'another key': () => writeFileSync(ledgerKeyPath(data), readFileSync(ledgerKeyPath(other))),
      damaged: () => writeFileSync(ledgerKeyPath(data), ''),
      missing: () => rmSync(ledgerKeyPath(data)),
    })) {
      mishap();
      const before = snapshot(data);
      expect(() => keyToContinue(data, key)).toThrow(new RegExp(`is ${state}; restore .*keys change`));
      expect(snapshot(data)).toEqual(before);
    }
  });

  test('an endorsed change passes under any one pin', async () => {
    const { cwd, data, ledger, certificate, check, problems, exported, issueLater } = await fresh();
    const { stdout } = await runCli(['keys', 'change', '--reason', why.reason, '--by', why.by, '--json'], { cwd });
    const { to, ...change } = JSON.parse(stdout);
    expect(change).toMatchObject({ ...why, sequence: 7, from: ledger, endorsed: true });
    expect((await runCli(['keys', 'show'], { cwd })).stdout).toMatch(new RegExp(`${certificate}[^]*key +${to}`));
    await issueLater();
    await exported();
    for (const pins of [[], [ledger], [to], [certificate]]) {
      for (const target of ['later.pdf', 'b.zip']) expect(await problems(target, { pins })).toEqual([]);
    }
    for (const pins of [[], [certificate]]) expect(await problems('later.pdf', { pins, alone: true })).toEqual([]);
    expect(await check()).toMatchObject({ problems: [], facts: [like(/Laptop sold. The old key endorsed/)] });
    expect(await problems('1', { pins: [join(data, 'keys/ledger-public.pem')] })).toEqual([]);
  });

  test('a change with the old key lost is reported, and the old pins do not reach past it', async () => {
    const { data, site, ledger, certificate, check, problems, issueLater } = await fresh();
    rmSync(ledgerKeyPath(data));
    expect((await showKeys(site)).ledger.problem).toMatch(/is missing/);
    const { to, endorsed } = await changeKey(site, why);
    expect(endorsed).toBe(false);
    for (const pin of [ledger, certificate])
      expect(await problems('1', { pins: [pin] })).toEqual([like(/entry 7: .*did not endorse it/)]);
    const unproved = async (pins) => {
      const { problems, facts, not_proved } = await check('1', { pins });
      expect(problems).toEqual([]);
      expect(facts).toContainEqual(like(/DID NOT endorse/));
      return not_proved.join();
    };
    expect(await unproved([])).toMatch(/That the laboratory made entry 7/);
    expect(await unproved([to])).toMatch(/entries before 7 are the original/);
    expect(await unproved([ledger, to])).not.toMatch(/ 7/);
    await issueLater();
    expect(await unproved([certificate])).not.toMatch(/laboratory made/);
  });

  test('a crash before the entry leaves the old key, and one after it the new', async () => {
    const { data, site, lastKey, problems } = await fresh();
    const old = lastKey();
    const cutShort = (enter) =>
      expect(() =>
        succeedKey(data, old, (change, key) => {
          enter(change, key);
          throw new Error('power cut');
        }),
      ).toThrow('power cut');
    cutShort(() => {});
    expect(keyToContinue(data, lastKey()).public).toBe(old);
    await withArchive(data, ({ ledger }) =>
      cutShort((change, key) => ledger.append({ ...change, reason: 'Due' }, 'Engineer', new Date(), key)),
    );
    expect(await problems()).toEqual([]);
    expect((await showKeys(site)).ledger.problem).toBeNull();
    expect(keyToContinue(data, lastKey()).public).not.toBe(old);
    expect(keyToContinue(data, undefined).public).toBe(lastKey());
    expect((await changeKey(site, why)).endorsed).toBe(true);
  });

  test("a replaced key signs no more, and another change's endorsement cannot be borrowed", async () => {
    const { data, site, ledger, lastKey, problems } = await fresh();
    const old = keyToContinue(data, lastKey());
    await changeKey(site, why);
    const { endorsement } = JSON.parse(readEntries(data).at(-1).text);
    const append = (act, key) => withArchive(data, ({ ledger }) => ledger.append(act, 'Stranger', new Date(), key));
    await append({ action: 'void', run: 'R00002', reason: 'None' }, old);
    expect(await problems('1', { pins: [ledger] })).toEqual([like(/entry 8: .*had been replaced/)]);
    await append(
      { action: 'key', old_key: old.public, endorsement, reason: '' },
      keyToContinue(tempFolder(), undefined),
    );
    expect(await problems('1', { pins: [ledger] })).toContainEqual(like(/entry 9: its endorsement is not by the old/));
  });

  test('a bundle that starts after a change still leads from the first key', async () => {
    const { cwd, data, site, ledger, lastKey, problems } = await fresh();
    await changeKey(site, why);
    await changeKey(site, why);
    const about = { exported_at: new Date().toISOString(), software: 'test', runs: [] };
    const zip = packBundle(ledgerFiles(readEntries(data), 8), about, keyToContinue(data, lastKey()));
    writeFileSync(join(cwd, 'b.zip'), Buffer.concat([...zip]));
    expect(await problems('b.zip', { pins: [ledger] })).toEqual([]);
  });
});

describe('the auditor', () => {
  test('the fingerprint that the PDF asks for verifies everything', async () => {
    const { certificate, check, exported } = await fresh();
    const [pins, bundle] = [[certificate], await exported()];
    for (const target of [undefined, '2', 'b.zip'])
      expect(await check(target, { pins })).toMatchObject({ problems: [], pinned: true });
    for (const target of ['certificate.pdf', 'report.pdf']) {
      for (const against of [{}, { alone: true }, { bundle }])
        expect(await check(target, { pins, ...against })).toMatchObject({ problems: [], pages_pinned: true });
    }
  });

  test('forged pages around genuine attachments never pass for pinned', async () => {
    const { cwd, data, number, ledger, certificate, exported, check } = await fresh();
    const signer = await oneOffSigner();
    await render(data, join(cwd, 'forged.pdf'), { number, authorisedBy: { name: 'Engineer' }, signer });
    const bundle = await exported();
    for (const pins of [[certificate], [ledger], [certificate, ledger]]) {
      expect((await check('forged.pdf', { pins, bundle })).verified).toBe(false);
      expect(await check('forged.pdf', { pins, alone: true })).toMatchObject({
        verified: !pins.includes(certificate),
        pages_pinned: false,
      });
    }
  });

  test('a draft is checked against a bundle in which nothing was issued', async () => {
    const { cwd, data } = await siteWithRuns([{}]);
    const site = loadSite({ data }, {});
    const [draft, forged, bundle] = ['draft.pdf', 'forged.pdf', 'b.zip'].map((name) => join(cwd, name));
    await reportOn(site, { run: '1' }, { out: draft });
    await render(data, forged, { signer: await oneOffSigner() });
    await exportRuns(site, { runs: ['1'], out: bundle });
    const { keys, problems, not_proved } = await verify(site, draft, { bundle, pins: [] });
    expect([problems, not_proved.join()]).toEqual([[], like(/Who made these pages/)]);
    for (const pins of [[signerOf(draft)], [signerOf(draft), ...keys]]) {
      expect(await verify(site, draft, { bundle, pins })).toMatchObject({ problems: [], pages_pinned: true });
      expect((await verify(site, forged, { bundle, pins })).verified).toBe(false);
    }
  });

  test('a forged ledger gains nothing from holding genuine PDFs and naming their certificate', async () => {
    const { data, certificate, problems } = await fresh();
    resign(data, generateKeyPairSync('ed25519').privateKey, { from: 6 });
    expect(await problems('1', { pins: [certificate] })).toEqual([like(/entry 6: .*not a pinned key/)]);
  });

  test('a PDF is checked against the bundle, which must hold its run', async () => {
    const { cwd, exported, problems, check } = await fresh();
    const bundle = await exported({ runs: ['1'] });
    const { status, stdout } = await runCli(['verify', join(cwd, 'certificate.pdf'), '--bundle', bundle]);
    expect([status, stdout]).toEqual([0, like(/^Verified, as of the bundle's export.*issued this very file/s)]);
    expect(await problems('report.pdf', { bundle })).toEqual([like(/R00002.1, which the bundle lacks/)]);
    await expect(check('1', { bundle })).rejects.toThrow('--bundle needs the path of a PDF');
    await expect(check('report.pdf', { bundle: join(cwd, 'none.zip') })).rejects.toThrow('is not a zip file');
  });

  test('--in-force passes only what is known to stand', async () => {
    const { cwd, data, number, exported, check } = await fresh();
    const standing = async (target, options = {}) => {
      const { verified, standing, problems } = await check(target, { inForce: true, ...options });
      expect(problems.filter(({ area }) => area !== 'standing')).toEqual([]);
      return [verified, standing];
    };
    const bundle = await exported();
    for (const target of ['1', 'certificate.pdf']) expect(await standing(target)).toEqual([true, 'in-force']);
    expect(await standing('certificate.pdf', { bundle })).toEqual([true, 'in-force-at-export']);
    expect(await standing('certificate.pdf', { alone: true })).toEqual([false, 'unknown']);
    expect(await standing('benchcert-data/certificates/R00002.1.pdf')).toEqual([false, 'draft']);
    await expect(check(undefined, { inForce: true })).rejects.toThrow('--in-force needs a run');

    await withArchive(data, (archive) => archive.void({ certificate: number, reason: 'Wrong disc' }, 'Engineer'));
    await exported();
    expect(await standing('b.zip')).toEqual([false, 'withdrawn']);
    expect(await standing('certificate.pdf', { bundle })).toEqual([false, 'withdrawn']);
    await withArchive(data, (archive) => archive.void({ run: 'R00001', reason: 'Wrong disc' }, 'Engineer'));
    const { status, stdout } = await runCli(['verify', '1', '--in-force'], { cwd });
    expect([status, stdout]).toEqual([1, like(/^Genuine, but IT NO LONGER STANDS/)]);
  });
});

describe('the key of a draft', () => {
  test('is not stored in a folder that cannot be written', () => {
    const data = tempFolder();
    chmodSync(data, 0o555);
    // Root may write anywhere, so the process gives that up once all is loaded.
    const script = `
      import { documentOptionsFor } from './lab/documents/options.js';
      import { loadSite } from './lab/site/site.js';
      import './reports/signing/self-signed.js';
      const site = loadSite({ data: process.argv[1] }, {});
      if (process.getuid() === 0) process.setuid(65534);
      console.log((await documentOptionsFor(site, {}, { keepKey: true })).signer.kind);`;
    const kind = execFileSync(process.execPath, ['--input-type=module', '-e', script, data], {
      cwd: packagePath('dist'),
    });
    expect([String(kind), readdirSync(data)]).toEqual(['one-off\n', []]);
  });

  test.skipIf(lacks('openssl', 'pdftotext'))('does not sign before its certificate was valid', async () => {
    const { cwd, data } = await fresh();
    const { exported, folder, openssl } = laboratoryKeys({ key: 'ec' });
    exported('');
    writeFileSync(join(cwd, 'site.yaml'), `version: 1\nlaboratory: { signing: { pkcs12_file: ${folder}/lab.p12 } }\n`);
    const options = await documentOptionsFor(loadSite({ config: join(cwd, 'site.yaml') }, {}), {}, { keepKey: false });
    await render(data, join(cwd, 'draft.pdf'), { ...options, issuedAt: new Date('2020-01-02') });
    const shown = execFileSync('pdfsig', ['-nocert', 'draft.pdf'], { cwd, env: { ...process.env, TZ: 'UTC' } });
    const signedAt = Date.parse(`${/Signing Time: (.*)/.exec(String(shown))[1]} UTC`);
    const validFrom = Date.parse(String(openssl('x509 -in lab.pem -noout -startdate')).split('=')[1]);
    expect(signedAt).toBeGreaterThanOrEqual(validFrom);
    expect(signedAt).toBeLessThanOrEqual(Date.now());
  });
});
