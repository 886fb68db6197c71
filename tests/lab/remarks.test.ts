import { chmodSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { unzipSync } from 'fflate';
import { describe, expect, test } from 'vitest';
import { Archive } from '../../archive/runs/runs.js';
import { sha256 } from '../../archive/storage/durable-files.js';
import { runSubject } from '../../lab/documents/documents.js';
import { addRemarks } from '../../lab/remarks/remarks.js';
import { loadSite } from '../../lab/site/site.js';
import { siteWithRuns } from '../support/archive.js';
import { lacks } from '../support/needs.js';
import { readPdf } from '../support/pdf.js';
import { picture, picturePath } from '../support/pictures.js';

const [JPEG, PNG] = ['baseline.jpg', 'colour.png'].map(picturePath);
const STORED = `remarks/${sha256(picture('baseline.jpg'))}.jpg`;
const CAPTION = 'Disco <b>"ñ"</b>';

describe.skipIf(lacks('pdftotext', 'qpdf'))('photographs and remarks', () => {
  test('are printed, bundled, backed up and verified, and an earlier certificate is said to lack them', async () => {
    const { cwd, data, cli, json } = await siteWithRuns([{ campaign: 'c' }]);
    const { number, path } = await json('report', 'R1', '--issue', 'Eva');
    const added = await json('remark', 'R1', '--photo', JPEG, '--caption', CAPTION, '--text', 'Smoke', '--by', 'Ana');
    expect(added).toMatchObject({
      run: 'R00001',
      issued_before: [number],
      remarks: [{ text: 'Smoke' }, { text: CAPTION }],
    });
    await json('remark', '--campaign', 'c', '--photo', PNG, '--caption', 'Whole bench');
    const earlier = await json('verify', path);
    expect(earlier).toMatchObject({ verified: true, standing: 'in-force' });
    expect(earlier.facts.join()).toContain(`${number} was issued before a photograph was added to R00001`);

    const again = await json('report', 'R1', '--issue', 'Eva', '--reason', 'With a photograph');
    const { text } = readPdf(readFileSync(again.path));
    expect(text).toContain('Ana Smoke');
    expect(text).toContain(`Photograph 1. ${CAPTION}`);
    expect(text).not.toContain('Whole bench');
    const report = await json('report', '--campaign', 'c', '--issue', 'Eva', '--lang', 'es');
    expect(readPdf(readFileSync(report.path)).text).toMatch(/Fotografía 1\. Whole bench.*Fotografía 2\. Disco/);

    await json('export', '--campaign', 'c', '--out', 'c.zip');
    expect(Buffer.from(unzipSync(readFileSync(join(cwd, 'c.zip')))[STORED])).toEqual(picture('baseline.jpg'));
    expect((await json('verify', 'c.zip')).problems).toEqual([]);
    const bundled = await json('verify', report.path, '--bundle', 'c.zip');
    expect([bundled.problems, bundled.facts.join().includes('issued before')]).toEqual([[], false]);
    await cli('backup', 'copy');
    await cli('restore', 'copy', '--data', 'restored');
    expect((await json('verify', '--data', 'restored')).problems).toEqual([]);

    chmodSync(join(data, STORED), 0o644);
    writeFileSync(join(data, STORED), 'other');
    for (const target of [[], ['R1'], [again.path]])
      expect((await json('verify', ...target)).problems).toMatchObject([{ subject: STORED }]);
    expect((await cli('export', 'R1')).stderr).toContain(STORED);
    expect((await json('backup', 'second')).damaged).toEqual([STORED]);
    await cli('report', 'R1', '--draft', '--out', 'draft.pdf');
    expect(readPdf(readFileSync(join(cwd, 'draft.pdf'))).text).toContain('This photograph is missing');
  });

  test('one added while a run is open joins it when it is sealed, and its bundle begins early enough', async () => {
    const { data, json } = await siteWithRuns([{}]);
    const open = await addRemarks(loadSite({ data }), { key: 'open' }, [{ photo: picture('colour.png') }]);
    expect(open).toMatchObject({ run: null, remarks: [{ during_run: true }] });
    const archive = Archive.open(data);
    const folder = archive.folderOf({ name: 'R00001.1' });
    const content = {
      ...folder.data(),
      benchText: folder.benchText(),
      details: folder.details(),
      result: folder.result(),
    };
    await archive.seal({ ...content, key: 'open', software: 'benchcert 0.0.0' });
    archive.close();
    expect((await json('remark', 'R1')).remarks).toEqual([]);
    expect((await json('remark', 'R2')).remarks).toEqual(open.remarks);
    await json('export', 'R2', '--out', 'run.zip');
    const { problems, facts } = await json('verify', 'run.zip');
    expect(problems).toEqual([]);
    expect(facts).toContain('Photographs: 1. Remarks: 0.');
  });

  test('a refusal stores nothing, and one added while a certificate is drawn stops its issue', async () => {
    const { cwd, data, cli } = await siteWithRuns([{}]);
    writeFileSync(join(cwd, 'cut.jpg'), picture('baseline.jpg').subarray(0, -20));
    const refusals = [
      [['R1', '--photo', JPEG, '--photo', 'cut.jpg'], /cut.jpg: the photograph is damaged/],
      [['R1', '--photo', JPEG, '--caption', 'x'.repeat(501)], /500 characters/],
      [['R1', '--text', ' '], /give a remark/],
      [['R9', '--text', 'x'], /no run/],
      [['--campaign', 'typo', '--text', 'x'], /no campaign/],
      [['R1', ...Array(41).fill(['--photo', PNG]).flat()], /40 photographs/],
    ];
    for (const [args, message] of refusals) expect((await cli('remark', ...args)).stderr).toMatch(message);
    expect(existsSync(join(data, 'remarks'))).toBe(false);

    const archive = Archive.open(data);
    const subject = runSubject(archive, archive.get('R00001'));
    await addRemarks(loadSite({ data }), { run: 'R1' }, [{ text: 'Late' }]);
    expect(() => subject.checkIssuable()).toThrow(/has just been added/);
    archive.close();
  });
});
