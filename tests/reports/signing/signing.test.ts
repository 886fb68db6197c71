import { randomBytes } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import fc from 'fast-check';
import forge from 'node-forge';
import PDFDocument from 'pdfkit';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { addSignaturePlaceholder, signPdf } from '../../../reports/signing/index.js';
import { pkcs12Signer } from '../../../reports/signing/pkcs12.js';
import { readAttachments, readSignature } from '../../../reports/signing/read.js';
import { makeSelfSigned, oneOffSigner, selfSignedSigner } from '../../../reports/signing/self-signed.js';
import { lacks } from '../../support/needs.js';
import { readPdf } from '../../support/pdf.js';
import { LABORATORY, laboratoryKeys } from '../../support/pkcs12.js';
import { pdfdetach, pdfsig } from '../../support/signature.js';

const FILES = { 'presión (1).csv': Buffer.from('t;p\n0;1,5\n'), 'noise.bin': randomBytes(3000) };

async function pdfBy(signer?, files: Record<string, Buffer> = FILES) {
  const at = new Date();
  const doc = new PDFDocument({ pdfVersion: '1.7', info: { Title: 'FAIL' } }).text('Certificate');
  for (const [name, content] of Object.entries(files)) doc.file(content, { name, type: 'text/csv' });
  if (signer) addSignaturePlaceholder(doc, { signer, at, name: 'Muñoz (Ω) \\', reason: 'Issued' });
  doc.end();
  return signer ? signPdf(await buffer(doc), signer, at) : buffer(doc);
}

const attached = (pdf: Buffer) => Object.fromEntries(readAttachments(pdf).map(({ name, content }) => [name, content]));
const replaced = (pdf: Buffer, from, to) => Buffer.from(pdf.toString('latin1').replace(from, to), 'latin1');

/** An incremental update, as an editor saves one, that replaces the first attachment. */
function updated(pdf: Buffer): Buffer {
  const text = pdf.toString('latin1');
  const [, id] = /(\d+) 0 obj\n<<\n\/Type \/EmbeddedFile/.exec(text);
  const [, trailer, previous] = /trailer\n<<(.*)>>\nstartxref\n(\d+)/s.exec(text);
  const object = `\n${id} 0 obj\n<< /Type /EmbeddedFile /Length 5 >>\nstream\nother\nendstream\nendobj\n`;
  const table = `xref\n${id} 1\n${String(pdf.length + 1).padStart(10, '0')} 00000 n \n`;
  const end = `trailer\n<<${trailer}/Prev ${previous}>>\nstartxref\n${pdf.length + object.length}\n%%EOF\n`;
  return Buffer.from(text + object + table + end, 'latin1');
}

describe.skipIf(lacks('openssl', 'pdftotext', 'qpdf'))('signing', () => {
  async function expectSigned(signer, subject: string, fingerprint = signer.fingerprint) {
    const pdf = await pdfBy(signer);
    expect(readPdf(pdf).text).toBe('Certificate');
    expect(pdfsig(pdf)).toEqual({ valid: true, coversWholeFile: true, subject });
    expect(readSignature(pdf)).toEqual({ valid: true, coversWholeFile: true, subject, fingerprint });
  }

  test("the laboratory's file signs, however OpenSSL exported it", async () => {
    const { exported, fingerprint } = laboratoryKeys();
    for (const flags of [[], ['-legacy']]) {
      for (const password of ['plain words', 'contraseña€', '']) {
        await expectSigned(pkcs12Signer(exported(password, ...flags), password), LABORATORY, fingerprint);
      }
    }
  });

  test.each([
    '-iter 600000 -certpbe AES-128-CBC',
    '-iter 3 -macalg sha512 -keypbe PBE-SHA1-3DES -certpbe PBE-SHA1-3DES',
    '-noiter -nomaciter -macalg sha384 -legacy',
  ])('a file exported with %s opens', (flags) => {
    const { exported, fingerprint } = laboratoryKeys({ key: 'ec' });
    const password = 'una contraseña más larga que un bloque entero de la función resumen, 🔑';
    const own = forge.pkcs5.pbkdf2;
    expect(pkcs12Signer(exported(password, ...flags.split(' ')), password).fingerprint).toBe(fingerprint);
    expect(forge.pkcs5.pbkdf2).toBe(own);
  });

  test('a file is opened once, until its bytes or its password change', () => {
    const opening = vi.spyOn(forge.pkcs12, 'pkcs12FromAsn1');
    onTestFinished(() => opening.mockRestore());
    const [old, renewed] = [laboratoryKeys({ key: 'ec' }), laboratoryKeys({ key: 'ec' })];
    const file = old.exported('secret');
    for (let i = 0; i < 3; i++) expect(pkcs12Signer(Buffer.from(file), 'secret').fingerprint).toBe(old.fingerprint);
    expect(opening).toHaveBeenCalledTimes(1);
    expect(() => pkcs12Signer(file, 'other')).toThrow(/the password is wrong/);
    expect(pkcs12Signer(renewed.exported('secret'), 'secret').fingerprint).toBe(renewed.fingerprint);
  });

  test.each([
    ['keyUsage=critical,digitalSignature', true],
    ['keyUsage=nonRepudiation\nextendedKeyUsage=emailProtection,serverAuth', true],
    ['keyUsage=critical,keyEncipherment,keyAgreement', false],
    ['keyUsage=keyCertSign,cRLSign,decipherOnly', false],
    ['keyUsage=digitalSignature\nextendedKeyUsage=serverAuth', false],
  ])('a certificate with %j may sign: %s, as OpenSSL says', (extensions, allowed) => {
    const { exported, openssl } = laboratoryKeys({ key: 'ec', extensions });
    expect(String(openssl('x509 -in lab.pem -noout -purpose')).includes('S/MIME signing : Yes')).toBe(allowed);
    const open = () => pkcs12Signer(exported('x'), 'x');
    if (allowed) expect(open().subject).toBe(LABORATORY);
    else expect(open).toThrow(/key usage that forbids signing/);
  });

  test('the chain travels with the signature, so OpenSSL needs only the root', async () => {
    const { exported, folder, openssl, fingerprint } = laboratoryKeys({ key: 'ec' });
    const signer = pkcs12Signer(exported('secret'), 'secret');
    await expectSigned(signer, LABORATORY, fingerprint);
    writeFileSync(join(folder, 'content'), 'results');
    writeFileSync(join(folder, 'cms'), await signer.sign(Buffer.from('results'), new Date()));
    expect(String(openssl('cms -verify -binary -inform DER -in cms -content content -CAfile root.pem'))).toBe(
      'results',
    );
  });

  test('self-signed keys sign, and say what they are', async () => {
    const pem = await makeSelfSigned('self-signed', 'Ñandú');
    await expectSigned(selfSignedSigner(pem, 'key'), 'Ñandú (self-signed)');
    await expectSigned(await oneOffSigner(), 'benchcert (one-off)');
    expect(() => selfSignedSigner(pem.slice(0, 900), 'key.pem')).toThrow(/key.pem is damaged/);
  });

  test('a file that cannot sign is refused with the cause', () => {
    const { exported, folder } = laboratoryKeys({ key: 'ec' });
    const file = exported('secret');
    const inDays = (days: number) => new Date(Date.now() + days * 86_400_000);
    expect(() => pkcs12Signer(file, 'wrong')).toThrow(/the password is wrong/);
    expect(() => pkcs12Signer(file, 'erróneo')).toThrow(/the password is wrong/);
    expect(() => pkcs12Signer(file, '')).toThrow(/needs a password/);
    expect(() => pkcs12Signer(file, 'secret', inDays(31))).toThrow(/Ñandú" expired on \d{4}-/);
    expect(() => pkcs12Signer(file, 'secret', inDays(-1))).toThrow(/not valid until/);
    expect(() => pkcs12Signer(file.subarray(0, 400), 'secret')).toThrow(/not a PKCS #12/);
    expect(() => pkcs12Signer(readFileSync(join(folder, 'lab.pem')), 'secret')).toThrow(/not a PKCS #12/);
    expect(() => pkcs12Signer(exported('secret', '-nokeys'), 'secret')).toThrow(/0 private keys/);
    expect(() => pkcs12Signer(exported('secret', '-nocerts'), 'secret')).toThrow(/no certificate/);
    expect(() => pkcs12Signer(laboratoryKeys({ key: 'rsa:1024' }).exported('x'), 'x')).toThrow(/2048 bits/);
  });

  test.each([
    ['intact', (pdf) => pdf, true, true],
    ['altered', (pdf) => replaced(pdf, '(FAIL)', '(PASS)'), false, true],
    ['given a tail', (pdf) => Buffer.concat([pdf, Buffer.from('\n% more\n')]), true, false],
    ['updated', updated, true, false],
  ])('a PDF that is %s reads as it does in poppler', async (name, change, valid, coversWholeFile) => {
    const pdf = change(await pdfBy(await oneOffSigner()));
    expect(pdfsig(pdf)).toMatchObject({ valid, coversWholeFile });
    expect(readSignature(pdf)).toMatchObject(pdfsig(pdf));
    expect(attached(pdf)).toEqual(pdfdetach(pdf));
    expect(attached(pdf)).toEqual(name === 'updated' ? { ...FILES, 'presión (1).csv': Buffer.from('other') } : FILES);
  });
});

describe('reading', () => {
  test("an attached PDF's signature is not taken for the file's own", async () => {
    const inner = await pdfBy(await oneOffSigner());
    const outer = await pdfBy(undefined, { 'inner.pdf': inner });
    expect(readSignature(outer)).toBeUndefined();
    expect(readAttachments(outer)).toEqual([{ name: 'inner.pdf', mediaType: 'text/csv', content: inner }]);
  });

  test('no change to a signed byte, and no cut, passes', async () => {
    const pdf = await pdfBy(await oneOffSigner());
    const gap = pdf.indexOf('/Contents <') + 10;
    const gapEnd = pdf.indexOf('>', gap);
    const damage = fc.property(fc.nat(pdf.length - 1), fc.integer({ min: 1, max: 255 }), (at, mask) => {
      const flipped = Buffer.from(pdf);
      flipped[at] ^= mask;
      for (const damaged of [flipped, pdf.subarray(0, at)]) {
        expect(readAttachments(damaged).length).toBeLessThanOrEqual(2);
        const valid = readSignature(damaged)?.valid;
        if (damaged !== flipped || at <= gap || at >= gapEnd) expect(valid).toBeFalsy();
      }
    });
    fc.assert(damage, { seed: 5, numRuns: 500 });
  });

  test.each([
    '',
    '[',
    '<<',
    '(',
    '<',
    '<0 ',
    ' ',
    '9',
    '1 0 obj ',
    '1 0 obj <',
    '1 0 obj (',
    '<</Length 1e99>>stream\n',
  ])('a file full of %j holds nothing', (piece) => {
    const file = Buffer.from(`%PDF-1.7\n1 0 obj ${piece.repeat(200_000)}`);
    expect([readSignature(file), readAttachments(file)]).toEqual([undefined, []]);
  });
});
