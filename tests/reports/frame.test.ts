import { execFileSync, spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { renderCertificate } from '../../reports/certificate.js';
import { oneOffSigner } from '../../reports/signing/self-signed.js';
import { lacks } from '../support/needs.js';
import { readPdf } from '../support/pdf.js';
import { plots, result } from './example.js';

const issued = { number: 'C-2', authorisedBy: { name: 'Signatory A', role: { en: 'Engineer', es: 'Ingeniera' } } };
const read = async (options) => readPdf((await renderCertificate({ result, plots, ...options })).pdf);
const run = (command, ...args) => execFileSync(command, args, { encoding: 'utf8' });

describe.skipIf(lacks('pdftotext', 'qpdf'))('a document', () => {
  test('is a draft on every page until a person authorises it', async () => {
    const draft = await read({ number: 'run-7' });
    for (const page of draft.pages) expect(page).toMatch(/DRAFT: NOT AUTHORISED/);
    expect(draft.text).not.toMatch(/No\.\srun-7|Date of issue/);
    const { text } = await read({ ...issued, issuedAt: new Date('2026-03-05T09:00Z') });
    expect(text).not.toMatch(/draft/i);
    expect(text).toContain('Authorised by Signatory A Engineer Issued 2026-03-05 09:00:00 UTC');
  });

  test('says on every page that it is void or superseded, and why on the first', async () => {
    const { pages } = await read({ ...issued, voided: 'Wrong wheel.', supersededBy: 'C-3' });
    for (const page of pages) expect(page).toContain('VOID SUPERSEDED by C-3');
    expect(pages[0]).toContain('Reason: Wrong wheel.');
  });

  test('names what it amends, what changed and why', async () => {
    const changes = [
      { what: 'serial_number', from: null, to: 'S-2' },
      { what: 'condition', from: 'landing', to: 'rejected-takeoff' },
      { what: 'verdict', from: 'fail', to: 'pass' },
    ];
    const amends = { number: 'C-1', reason: 'Mal copiado.', changes };
    const { pages } = await read({ ...issued, amends, display: { language: 'es', units: 'si' } });
    expect(pages[0]).toContain(
      'sustituye al n.º C-1 Motivo: Mal copiado. Número de serie: no consta → S-2 ' +
        'Condición: aterrizaje → despegue abortado Veredicto: NO CUMPLE → CUMPLE',
    );
  });

  test('gives in full a notice that is too long for the first page', async () => {
    const { pages, text } = await read({ ...issued, voided: `${'Long. '.repeat(300)}Last words.` });
    expect(pages[0]).not.toContain('Last words.');
    expect(text).toContain('Last words.');
  });

  test('carries its attachments, its ledger entry and how to verify them', async () => {
    const content = Buffer.from('t,speed\n0,1\n');
    const [entry, head] = [12, 14].map((sequence) => ({ sequence, hash: `${sequence}`.repeat(32) }));
    const { text, path } = await read({
      attachments: [{ name: 'raw.csv', mediaType: 'text/csv', content }],
      provenance: { sha256: 'a'.repeat(64), ledger: { entry, head, keyFingerprint: 'f'.repeat(64) } },
    });
    for (const expected of [
      'a'.repeat(64),
      `Ledger entry 12 · ${entry.hash}`,
      'benchcert verify FILE.pdf',
      'no digital signature',
    ]) {
      expect(text).toContain(expected);
    }
    run('pdfdetach', '-savefile', 'raw.csv', '-o', `${path}.csv`, path);
    expect(readFileSync(`${path}.csv`)).toEqual(content);
  });

  test.skipIf(lacks('pdfsig'))('says which key signed it', async () => {
    const signer = await oneOffSigner();
    const { text, path } = await read({ signer });
    expect(text).toContain('A self-signed key made for this document alone');
    expect(text).toContain(signer.fingerprint);
    expect(text).toContain('pdfsig FILE.pdf');
    expect(spawnSync('pdfsig', [path], { encoding: 'utf8' }).stdout).toContain('Signature is Valid');
  });

  test("shows the laboratory's logo, and refuses one that is no picture", async () => {
    const logo = readFileSync(new URL('../../docs/images/certificate.png', import.meta.url));
    const laboratory = { name: 'Laboratory', address: [], logo };
    expect(run('pdfimages', '-list', (await read({ laboratory })).path)).toMatch(/^ +1 +0 image/m);
    await expect(read({ laboratory: { ...laboratory, logo: Buffer.from('text') } })).rejects.toThrow(/logo/);
  });

  test("keeps its text whatever an earlier document's was", async () => {
    // The font builds ŵ from w, Ẑ from Z and Ǩ from K.
    await read({ details: { specimen: 'ŵ Ẑ Ǩ ǰ' } });
    expect((await read({ details: { specimen: 'w Z K j' } })).text).toContain('Item tested w Z K j');
  });
});
