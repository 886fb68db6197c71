import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { analyse, parseBench, plotsOf } from '../../analysis/index.js';
import { runCli } from '../support/cli.js';
import { lacks } from '../support/needs.js';
import { readPdf } from '../support/pdf.js';
import { tempFolder } from '../support/temp.js';

// A bore of 50 mm has 19.635 cm², so 10 MPa gives 19.635 kN and 8 MPa gives 15.708 kN.
const BENCH = `version: 1
name: press
rig: generic
constants: { bore: { value: 50 mm, accuracy: 0.1 mm }, area: pi / 4 * bore^2, supply: 10 MPa }
channels:
  pressure: { unit: MPa, accuracy: 0.1 % of reading, label: { en: Ram pressure, es: Presión del émbolo } }
  valve_command: {}
  force: { unit: kN, formula: pressure * area, label: { en: Ram force, es: Fuerza del émbolo } }
procedures:
  pressing:
    label: { en: Pressing, es: Prensado }
    windows:
      held: { while: valve_command, skip: 0.3 s, label: { en: Dwell, es: Espera } }
    metrics:
      level: { window: held, unit: MPa, formula: mean(pressure), label: { en: Held pressure, es: Presión mantenida } }
      thrust: { window: held, unit: kN, formula: mean(force), label: { en: Thrust, es: Empuje } }
    predictions: { thrust: { value: supply * area } }
    plots: [{ x: level, y: thrust }, { x: pressure, y: force }]
    requirements: [{ metric: thrust, min: 18 kN, source: Drawing }]
`;

/** 50 strokes of 2 s, at 20 Hz. The last five are weak. */
function folder(): string {
  const rows = Array.from({ length: 2020 }, (_, i) => {
    const share = Math.min(1, Math.max(0, i % 40 >= 20 ? ((i % 40) - 20) / 4 : i < 20 ? 0 : 1 - (i % 40) / 4));
    const top = i < 1810 ? 10 : 8;
    return `${i / 20},${(top * share + 0.001 * Math.sin(i * i)).toFixed(4)},${Number(i % 40 >= 20)}\n`;
  });
  const cwd = tempFolder();
  writeFileSync(join(cwd, 'press.yaml'), BENCH);
  writeFileSync(join(cwd, 'press.csv'), `time [s],pressure [MPa],valve_command\n${rows.join('')}`);
  return cwd;
}

const ANALYSE = ['analyse', 'press.csv', '--bench', 'press.yaml'];

test('predict gives each formula with its inputs', async () => {
  const { stdout } = await runCli(['predict', '--bench', 'press.yaml'], { cwd: folder() });
  expect(stdout).toMatch(/Prediction: Thrust +supply \* area = 19\.63 kN/);
  expect(stdout).toContain('area = pi / 4 * bore^2 = 0.0019635 m²');
  expect(stdout).toContain('bore = 50 mm ± 0.1 mm');
});

test('the terminal sums up many cycles, in the declared units unless others are asked for', async () => {
  const cwd = folder();
  const { stdout } = await runCli(ANALYSE, { cwd });
  expect(stdout.split('\n').length).toBeLessThan(45);
  expect(stdout).toMatch(/Thrust \(dwell \d+\) +15\.7\d* ± [\d.]+ kN +≥ 18 kN +FAIL in 5 of 50/);
  expect(stdout).toMatch(/Held pressure +9\.8 MPa/);
  expect((await runCli([...ANALYSE, '--units', 'si'], { cwd })).stdout).toMatch(/Held pressure +98 bar/);
  writeFileSync(join(cwd, 'benchcert.yaml'), 'version: 1\nlaboratory: { units: si }\n');
  expect((await runCli(ANALYSE, { cwd })).stdout).toMatch(/Held pressure +98 bar/);
});

test('a curve of channels has no point where one of them has a gap', () => {
  const bench = parseBench(
    `version: 1
name: valve
rig: generic
channels: { pressure: { unit: Pa }, load: { unit: N } }
procedures:
  sweep:
    metrics: { top: { window: run, unit: N, formula: max(load) } }
    plots: [{ x: pressure, y: load }]`,
    'valve.yaml',
  );
  const fast = Float64Array.from({ length: 1001 }, (_, i) => i / 100);
  const slow = Float64Array.from({ length: 101 }, (_, i) => i / 10).filter((time) => time <= 4 || time >= 6);
  const channels = new Map([
    ['pressure', { unit: 'Pa', givenUnit: 'Pa', time: fast, values: fast.map((time) => 100 * time) }],
    ['load', { unit: 'N', givenUnit: 'N', time: slow, values: slow.map((time) => 300 * time) }],
  ]);
  const recording = { startUs: null, simulated: true, findings: [], channels };
  const [{ points }] = plotsOf(recording, bench, analyse(recording, bench))[0].characteristics;
  expect(points.length).toBeGreaterThan(100);
  for (const [x, y] of points) expect(y).toBeCloseTo(3 * x, 6);
  expect(points.filter(([x]) => x > 401 && x < 599)).toEqual([]);
});

describe.skipIf(lacks('pdftotext', 'qpdf'))("the certificate of a bench file's own test", () => {
  test('has its labels, units, method, formulas and curves', async () => {
    const cwd = folder();
    await runCli([...ANALYSE, '--lang', 'es', '--pdf', 'out.pdf'], { cwd });
    const { text } = readPdf(readFileSync(join(cwd, 'out.pdf')));
    for (const expected of [
      'define el procedimiento «Prensado». En cada ventana «Espera» se mide: Presión mantenida, Empuje.',
      'NO CUMPLE 5 de 50',
      'Predicción: Empuje supply * area = 19,63 kN supply = 10 MPa',
      'Empuje frente a Presión mantenida',
      'Presión del émbolo (MPa)',
      'Fuerza del émbolo: ciclos superpuestos',
      'Exactitud (bore)',
    ]) {
      expect(text).toContain(expected);
    }
    expect(text).not.toContain('fases de la velocidad');
  });

  test('is accepted by verify with its tables attached', async () => {
    const cwd = folder();
    await runCli(['import', 'press.csv', '--bench', 'press.yaml'], { cwd });
    await runCli(['report', 'R00001', '--out', 'out.pdf'], { cwd });
    expect(readPdf(readFileSync(join(cwd, 'out.pdf'))).text).toContain(
      'certificate-events.csv, certificate-findings.csv',
    );
    expect(await runCli(['verify', 'out.pdf'], { cwd })).toMatchObject({ status: 0 });
  });
});
