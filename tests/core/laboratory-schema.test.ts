import { expect, test } from 'vitest';
import { certificateNumber } from '../../core/site/laboratory-schema.js';
import { parseSiteFile } from '../../core/site/site.js';

const laboratory = (yaml: string) => parseSiteFile(`version: 1\nlaboratory: ${yaml}`, 'site.yaml').laboratory;

test('numbers follow the pattern, and outgrow their padding rather than repeat', () => {
  const date = new Date('2026-12-31T23:59Z');
  expect(certificateNumber('LAB-{year}-{serial:4}', 42, date)).toBe('LAB-2026-0042');
  expect(certificateNumber('{serial:2}/{year}', 123, date)).toBe('123/2026');
  expect(certificateNumber(laboratory('{}').numbering, 7, date)).toBe('C-00007');
});

test('an address, a signatory and a choice may each be written the short way', () => {
  expect(
    laboratory('{ name: Lab, address: "Calle 1\\n Córdoba\\n", signatories: [A. Ruiz], paper: A4, units: US }'),
  ).toMatchObject({
    address: ['Calle 1', 'Córdoba'],
    signatories: [{ name: 'A. Ruiz' }],
    paper: 'a4',
    units: 'us',
  });
});

test.each([
  ['{ numbering: "LAB-{year}" }', /numbering.*would repeat/],
  ['{ numbering: "{month}-{serial}" }', /numbering.*may hold/],
  ['{ logo: a.png }', /name.*needs the laboratory's name/],
  ['{ language: fr }', /language.*not one of en, es/],
  ['{ signatories: [A, { name: A }] }', /twice/],
  ['{ signatories: [{ role: Engineer }] }', /name.*is missing/],
  ['{ signing: { pkcs12_file: a.p12, password: hunter2 } }', /^(?!.*hunter2).*password.*not a known key/s],
])('%s is refused', (yaml, message) => {
  expect(() => laboratory(yaml)).toThrow(message);
});
