import { execFileSync } from 'node:child_process';
import { appendFileSync, existsSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { describe, expect, test } from 'vitest';
import { documentOptionsFor } from '../../lab/documents/options.js';
import { readLogo } from '../../lab/site/logo.js';
import { loadSite } from '../../lab/site/site.js';
import { readSignature } from '../../reports/signing/read.js';
import { runCli } from '../support/cli.js';
import { lacks } from '../support/needs.js';
import { readPdf } from '../support/pdf.js';
import { LABORATORY, laboratoryKeys } from '../support/pkcs12.js';
import { pdfdetach, pdfsig } from '../support/signature.js';
import { tempFolder } from '../support/temp.js';

const DATA = fileURLToPath(new URL('../../fixtures/readings/platform-lift-parallel.csv', import.meta.url));

async function analyse(cwd: string, flags: string[] = [], env = {}, file = DATA) {
  const args = ['analyse', file, '--bench', 'platform-lift', '--readings', '--json', '--pdf', 'out.pdf', ...flags];
  return { ...(await runCli(args, { cwd, env })), pdf: () => readFileSync(join(cwd, 'out.pdf')) };
}

describe.skipIf(lacks('openssl', 'pdftotext', 'qpdf'))('analyse --pdf', () => {
  test('gives a signed draft with the data and the result inside, and stores nothing', async () => {
    const cwd = tempFolder();
    const { stdout, pdf } = await analyse(cwd, ['--serial-number', 'SN-Ω7']);
    expect(readdirSync(cwd)).toEqual(['out.pdf']);
    expect(pdfsig(pdf())).toEqual({ valid: true, coversWholeFile: true, subject: 'benchcert (one-off)' });
    expect(pdfdetach(pdf())).toEqual({
      'platform-lift-parallel.csv': readFileSync(DATA),
      'result.json': Buffer.from(stdout),
    });
    expect(readPdf(pdf()).text).toContain('SN-Ω7');
    for (const page of readPdf(pdf()).pages) expect(page).toContain('DRAFT');
  });

  test('uses the key that the data folder already has', async () => {
    const data = tempFolder();
    const { signer } = await documentOptionsFor(loadSite({ data }, {}), {}, { keepKey: true });
    expect(readSignature((await analyse(tempFolder(), ['--data', data])).pdf()).fingerprint).toBe(signer.fingerprint);
  });

  test('takes the laboratory, its defaults and its key from the config, and never shows the password', async () => {
    const { folder, exported } = laboratoryKeys();
    exported('clave-única');
    const signing = '{ pkcs12_file: lab.p12, password_file: password }';
    const config = `version: 1\nlaboratory: { name: Ensayos SA, language: es, paper: letter, signing: ${signing} }`;
    writeFileSync(join(folder, 'benchcert.yaml'), config);

    const wrong = await analyse(folder, [], { BENCHCERT_SIGNING_PASSWORD: 'clave-falsa' });
    expect(wrong).toMatchObject({ status: 2, stderr: expect.stringMatching(/pkcs12_file: the password is wrong/) });
    expect(existsSync(join(folder, 'out.pdf'))).toBe(false);
    const { pdf, stdout, stderr } = await analyse(folder);
    const { text, path } = readPdf(pdf());
    expect(pdfsig(pdf())).toEqual({ valid: true, coversWholeFile: true, subject: LABORATORY });
    expect(text).toMatch(/Ensayos SA.*Página 1/);
    expect(String(execFileSync('pdfinfo', [path]))).toContain('(letter)');
    expect([wrong.stderr, stdout, stderr, text, pdf()].join()).not.toContain('clave-');
  });

  test('says so when the data is too large to attach', async () => {
    const cwd = tempFolder();
    const rows = Array.from(
      { length: 5500 },
      (_, i) => `${i / 100},${Math.max(0, Math.min(10, 30 - i / 100))},${'x'.repeat(4000)}`,
    );
    writeFileSync(join(cwd, 'large.csv'), `time [s],speed [m/s],remark\n${rows.join('\n')}`);
    await runCli(['analyse', 'large.csv', '--bench', 'generic', '--pdf', 'out.pdf'], { cwd });
    const pdf = readFileSync(join(cwd, 'out.pdf'));
    expect(Object.keys(pdfdetach(pdf))).toEqual(['result.json']);
    expect(readPdf(pdf).text).toContain('large.csv (not attached: it is larger than 20 MiB)');
  });

  test('never writes over the archive', async () => {
    const { status, stderr } = await analyse(tempFolder(), ['--pdf', 'benchcert-data/ledger.db']);
    expect([status, stderr]).toEqual([
      2,
      expect.stringContaining('--pdf benchcert-data/ledger.db is inside the archive'),
    ]);
  });

  test('cites no file that grows while it is read', async () => {
    const cwd = tempFolder();
    writeFileSync(join(cwd, 'data.csv'), readFileSync(DATA));
    const logging = setInterval(() => appendFileSync(join(cwd, 'data.csv'), '\n'), 5);
    const { stderr } = await analyse(cwd, [], {}, 'data.csv').finally(() => clearInterval(logging));
    expect(stderr).toContain('changed while it was read');
    expect(readdirSync(cwd)).toEqual(['data.csv']);
  });

  test('never writes over the data, even through a link', async () => {
    const cwd = tempFolder();
    writeFileSync(join(cwd, 'data.csv'), readFileSync(DATA));
    symlinkSync('data.csv', join(cwd, 'out.pdf'));
    expect((await analyse(cwd, [], {}, 'data.csv')).stderr).toContain('would overwrite');
  });

  test.each([
    ['-png', 'png'],
    ['-jpeg', 'jpg'],
  ])('a logo made with %s is read whole or refused', async (format, extension) => {
    const cwd = tempFolder();
    await analyse(cwd);
    const image = (width: number) => {
      const size = ['-scale-to-x', `${width}`, '-scale-to-y', '40'];
      execFileSync('pdftoppm', [format, '-singlefile', ...size, 'out.pdf', 'logo'], { cwd });
      return join(cwd, `logo.${extension}`);
    };
    expect(() => readLogo(image(4001))).toThrow(/4001 × 40 pixels/);
    const path = image(120);
    writeFileSync(join(cwd, 'benchcert.yaml'), `version: 1\nlaboratory: { name: Lab, logo: logo.${extension} }`);
    expect((await analyse(cwd)).pdf().includes('/Width 120')).toBe(true);
    writeFileSync(path, readFileSync(path).subarray(0, -20));
    expect(() => readLogo(path)).toThrow(/not a whole PNG or JPEG/);
    writeFileSync(path, Buffer.alloc(2 ** 20 + 1));
    expect(() => readLogo(path)).toThrow(/at most 1 MiB/);
    // Only a command that makes a PDF looks at it.
    expect((await runCli(['predict', '--bench', 'platform-lift'], { cwd })).status).toBe(0);
  });
});
