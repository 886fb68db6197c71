import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { planOf } from '../../analysis/index.js';
import { messageOf } from '../../core/errors.js';
import { parseQuantity } from '../../core/units.js';
import { REFUSALS, refusalIn } from '../../core/wording/refusals/index.js';
import { LIBRARIES } from '../../core/wording/refusals/libraries.js';
import { fixedParts } from '../../core/wording/refusals/phrases.js';
import * as requests from '../../dashboards/console/server/requests.js';
import { checkedReason, signatoryNamed } from '../../lab/documents/issuing.js';
import { benchFrom } from '../../lab/site/benches.js';
import { dynamometer, testPlan } from '../support/campaign.js';

const LEAD = 'descrito solo en inglés';

function spanishOf(refused: () => unknown): string {
  try {
    refused();
  } catch (error) {
    expect(refusalIn(messageOf(error), 'en')).toBe(messageOf(error));
    return refusalIn(messageOf(error), 'es');
  }
  throw new Error('it was not refused');
}

const stop = (settings) => () =>
  planOf(dynamometer, 'stop', { aircraft: 'ia63-pampa', condition: 'landing', ...settings });

test.each([
  [stop({ wheel_load: '3 bar' }), /^Carga.*: "3 bar" es una presión, pero se necesita una fuerza$/],
  [stop({ wheel_load: '900 kN' }), /^una carga de rueda de .* supera el límite del banco/],
  [stop({ aircraft: '<b>$& {a}' }), /no admite "<b>\$& \{a\}"; elija entre .*ia63-pampa/],
  [() => parseQuantity('1,250 mm'), /^"1,250 mm" es ambiguo; escriba 1250 o 1.25$/],
  [() => requests.read(requests.issue, { why: 1 }), /^by: falta\nwhy: no es una clave conocida/],
  [() => requests.read(requests.start, { specimen: 'x'.repeat(201) }), /^specimen: admite como máximo 200 caracteres$/],
  [() => signatoryNamed([{ name: 'Ana' }], 'Eva'), /^"Eva" no es un firmante; .* Ana$/],
  [() => checkedReason(' '), /^el motivo debe tener de 1 a 2000 caracteres$/],
  [
    () => testPlan('  - { name: A, condition: landing, stops: 0 }'),
    /^plan.yaml, línea 9: blocks.0.stops: debe estar entre 1 y 1000$/,
  ],
  [() => testPlan('  - { name: A, condition: landing, stops: 1'), /línea \d+: falta la llave de cierre/],
  [() => testPlan('  - name: A\n    name: B'), /línea 10: la clave está repetida/],
  [() => benchFrom('name: a\n', 'C:\\b.yaml'), /^C:\\b.yaml, línea 1: version: falta; empiece/],
])('a real refusal is given in Spanish: %#', (refused, spanish) => {
  expect(spanishOf(refused)).toMatch(spanish);
  expect(spanishOf(refused)).not.toContain(LEAD);
});

test.each([
  'ENOSPC',
  'EDQUOT',
  'EFBIG',
  'EIO',
  'EROFS',
  'SQLITE_READONLY',
  'SQLITE_BUSY',
  'SQLITE_CORRUPT',
  'EACCES',
  'EBUSY',
])('disk trouble %s is given in Spanish, with what the system said', (code) => {
  const said = `${code}: no, open '/a (b)'`;
  const spanish = refusalIn(messageOf(Object.assign(new Error(said), { code })), 'es');
  expect(spanish).toContain(`(${said})`);
  expect(spanish).not.toContain(LEAD);
});

test('a fault of a data file is given in Spanish, with its place', () => {
  expect(refusalIn('a.csv, line 4, column 2 ("v"): "x" is not a number; correct it', 'es')).toBe(
    'a.csv, línea 4, columna 2 ("v"): "x" no es un número; corríjalo',
  );
  expect(refusalIn('a.xlsb: is an Excel binary workbook (.xlsb); save it as .xlsx or CSV', 'es')).toBe(
    'a.xlsb: es un libro binario de Excel (.xlsb); guárdelo como .xlsx o CSV',
  );
});

test('a line with no translation is kept whole under a Spanish lead, beside those that have one', () => {
  expect(refusalIn('a: is missing\nb: wobbles', 'es')).toBe(`a: falta\nHay un problema, ${LEAD}: b: wobbles`);
  for (const odd of ['a: '.repeat(900), 'a or '.repeat(500), 'x'.repeat(70_000)])
    expect(refusalIn(odd, 'es')).toContain(odd);
});

test('a refusal that came in Spanish is left alone, and Spanish in quotes does not make it one', () => {
  expect(refusalIn('la señal no es estable', 'es')).toBe('la señal no es estable');
  expect(refusalIn('"freno de la rueda" wobbles', 'es')).toContain(LEAD);
});

test('no Spanish phrase has a slot that its English lacks', () => {
  const slots = (phrase: string) => [...phrase.matchAll(/\{[+#@]?(\w+)\}/g)].map(([, name]) => name);
  expect(Object.entries(REFUSALS).filter(([en, es]) => slots(es).some((one) => !slots(en).includes(one)))).toEqual([]);
});

test('every English phrase is still what the source says', () => {
  const source = ['core', 'analysis', 'archive', 'ingest', 'lab', 'reports', 'dashboards']
    .flatMap((folder) => readdirSync(folder, { recursive: true, encoding: 'utf8' }).map((file) => join(folder, file)))
    .filter((file) => file.endsWith('.ts') && !file.includes(join('wording', 'refusals')))
    .map((file) => readFileSync(file, 'utf8').replace(/['"`] \+\s+['"`]/g, ''))
    .join('\n');
  // Messages are put together from pieces, so each clause is looked for by itself.
  const clauses = Object.keys(REFUSALS)
    .filter((phrase) => !(phrase in LIBRARIES))
    .flatMap(fixedParts)
    .flatMap((part) => part.split(/[;,:"]/).map((clause) => clause.trim()));
  const BUILT_WORD_BY_WORD = /^(this block counts|the rig does not move|this bench has no track|must be a number)/;
  expect(clauses.filter((clause) => !source.includes(clause) && !BUILT_WORD_BY_WORD.test(clause))).toEqual([]);
});
