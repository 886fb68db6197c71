import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Archive } from '../../archive/runs/runs.js';
import { runSubject } from '../../lab/documents/documents.js';
import { readSignature } from '../../reports/signing/read.js';
import { oneOffSigner } from '../../reports/signing/self-signed.js';
import { runCli } from '../support/cli.js';
import { issuedArchive, rewrite } from '../support/tampering.js';

const fresh = issuedArchive();
const like = (pattern) => expect.stringMatching(pattern);

test('an issued certificate verifies against the archive, and by itself says what that leaves unproved', async () => {
  const { cwd, number, check } = await fresh();
  const against = await check('certificate.pdf');
  expect(against).toMatchObject({ problems: [], withdrawn: [], checked: { recomputed: 1 } });
  expect(against.facts).toContainEqual(like(`entry 5 issued this very file as ${number}, on .* by Engineer`));

  const { status, stdout } = await runCli(['verify', join(cwd, 'certificate.pdf')]);
  expect(stdout).toMatch(
    /^Verified by itself only[\s\S]*1 recomputed result[\s\S]*Not proved[\s\S]*Who made these pages/,
  );
  expect(stdout).toContain(`That the ledger issued it as ${number}`);
  expect(status).toBe(0);

  const pins = [...against.keys, readSignature(readFileSync(join(cwd, 'report.pdf'))).fingerprint];
  const pinned = await check('report.pdf', { alone: true, pins });
  expect(pinned.problems).toEqual([]);
  expect(pinned.not_proved.join()).not.toMatch(/Who/);
});

test('a changed byte and an added one fail, with or without the archive', async () => {
  const { cwd, problems } = await fresh();
  rewrite(join(cwd, 'certificate.pdf'), (bytes) => bytes.fill(bytes[12] ^ 1, 12, 13));
  rewrite(join(cwd, 'report.pdf'), (bytes) => Buffer.concat([bytes, Buffer.from('\n')]));
  for (const alone of [true, false]) {
    expect(await problems('certificate.pdf', { alone })).toContain('certificate.pdf: has changed since it was signed');
    expect(await problems('report.pdf', { alone })).toContain('report.pdf: has been added to since it was signed');
  }
});

test('a forgery with genuine attachments and a signature of its own fails against the archive', async () => {
  const { cwd, data, number, problems } = await fresh();
  const archive = Archive.open(data);
  const signer = await oneOffSigner();
  for (const [name, authorisedBy] of [['forged.pdf', { name: 'Engineer' }], ['draft.pdf']]) {
    const { pdf } = await runSubject(archive, archive.get('R00001')).render(
      { number, authorisedBy, signer },
      archive.ledger.get(4),
    );
    writeFileSync(join(cwd, name), pdf);
  }
  archive.close();
  const stranger = like(/signed with a key that this archive does not know/);
  expect(await problems('forged.pdf')).toEqual([like(`is not the ${number} that ledger entry 5 issued`), stranger]);
  expect(await problems('draft.pdf')).toEqual([stranger]);
});

test('a certificate that was replaced, and a report with a later note, are genuine but no longer stand', async () => {
  const { cwd, data, number, check } = await fresh();
  const outdated = () => {
    const archive = Archive.open(data);
    const found = archive.history().changesTo('Q', archive.certificatesOf({ campaign: 'Q' })[0].sequence).length > 0;
    archive.close();
    return found;
  };
  expect(outdated()).toBe(false);
  await runCli(['campaign', 'note', 'Q', 'A crack'], { cwd });
  expect(outdated()).toBe(true);
  expect(await check('report.pdf')).toMatchObject({ problems: [], withdrawn: [like(/a note came after it/)] });

  await runCli(['amend', '1', '--specimen', 'Disc 9', '--reason', 'Misread', '--by', 'Engineer'], { cwd });
  const { status, stdout } = await runCli(['verify', 'certificate.pdf'], { cwd });
  expect(stdout).toMatch(new RegExp(`NO LONGER STANDS[^]*${number} was replaced by .*: Misread`));
  expect(status).toBe(0);

  const archive = Archive.open(data);
  archive.void({ run: 'R00002', reason: 'Wrong disc' }, 'Engineer');
  archive.close();
  expect((await check('benchcert-data/certificates/R00002.1.pdf')).withdrawn).toEqual([
    like(/R00002 was voided .*Wrong disc/),
  ]);
  expect((await check()).problems).toEqual([]);
});

test('a comparison and the draft of a file verify too', async () => {
  const { cwd, check } = await fresh();
  await runCli(['compare', '1', '2', '--out', 'comparison.pdf'], { cwd });
  writeFileSync(
    join(cwd, 'stop.csv'),
    `time [s],speed [m/s]\n${Array.from({ length: 500 }, (_, i) => `${i / 100},${Math.min(10, Math.max(0, 20 - i / 20))}`).join('\n')}\n`,
  );
  await runCli(['analyse', 'stop.csv', '--bench', 'generic', '--pdf', 'file.pdf'], { cwd });
  for (const alone of [true, false]) {
    expect(await check('comparison.pdf', { alone })).toMatchObject({
      problems: [],
      checked: { recomputed: alone ? 0 : 2 },
    });
    const draft = await check('file.pdf', { alone });
    expect(draft.problems).toEqual([]);
    expect(draft.not_proved).toContainEqual(like(/belongs to no sealed run/));
  }
});
