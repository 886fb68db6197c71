import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { runCli } from './cli.js';
import { tempFolder } from './temp.js';

export const SHOP_BENCH = `version: 1
name: shop
rig: generic
constants: { bore: 50 mm, area: pi / 4 * bore^2 }
channels:
  pressure: { unit: MPa, accuracy: 0.25 % of reading, label: { en: Cap-end pressure, es: Presión lado émbolo } }
  speed: { unit: mm/s, accuracy: 0.5 % of reading, optional: true }
  force: { unit: kN, formula: pressure * area }
procedures:
  leak-down:
    label: { en: Leak-down, es: Estanqueidad }
    settings: { test_pressure: 20 MPa }
    windows:
      soak: { from: pressure > test_pressure, skip: 2 s, lasts: 10 s }
    metrics:
      drop: { window: soak, unit: kPa, formula: first(pressure) - last(pressure), label: { en: Pressure drop, es: Caída de presión } }
      thrust: { window: soak, unit: kN, formula: max(force) }
    requirements:
      - { metric: drop, max: 500 kPa, source: Drawing }
  motion: {}
`;

const table = (header: string, seconds: number, row: (time: number, noise: number) => number[]) =>
  `${header}\n${Array.from({ length: 50 * seconds }, (_, i) => [i / 50, ...row(i / 50, Math.sin(i * i))].join()).join('\n')}\n`;

/** Simulated: 25 MPa from 2 s on, which loses `drop` kPa in 10 s. */
export const leakCsv = (drop: number, seconds = 20): string =>
  table('time [s],pressure [MPa]', seconds, (t, noise) => [(t < 2 ? 0 : 25 - ((t - 2) * drop) / 1e4) + 0.002 * noise]);

/** Simulated: two strokes out and two back, at these speeds in mm/s. */
export const strokesCsv = (out: number, back: number): string =>
  table('time [s],speed [mm/s],pressure [MPa]', 26, (t, noise) => {
    const [stroke, into] = [Math.floor(t / 6), t % 6];
    const share = stroke > 3 ? 0 : Math.max(0, Math.min(1, (into - 2) / 0.3, (6 - into) / 0.3));
    return [share * (stroke % 2 ? -back : out) + 0.1 * noise, 5 + 0.002 * noise];
  });

export const shopPlan = (blocks: string) => `version: 1
title: { en: Cylinder acceptance, es: Aceptación del cilindro }
bench: ./shop.yaml
parts:
  cylinder: { name: { en: Cylinder, es: Cilindro }, description: Simulated, serial_number: C-7 }
  seal_kit: { part_number: K-2 }
blocks:
${blocks}
`;

export function shopLab(cwd = tempFolder()) {
  const cli = (...args: string[]) => runCli(args, { cwd });
  const write = (name: string, text: string) => writeFileSync(join(cwd, name), text);
  write('shop.yaml', SHOP_BENCH);
  return {
    cwd,
    cli,
    write,
    json: async (...args: string[]) => JSON.parse((await cli(...args, '--json')).stdout),
    start(blocks: string) {
      write('plan.yaml', shopPlan(blocks));
      return cli('campaign', 'start', 'c', '--plan', 'plan.yaml');
    },
    record(csv: string, ...flags: string[]) {
      write('run.csv', csv);
      return cli('import', 'run.csv', '--bench', './shop.yaml', '--campaign', 'c', ...flags);
    },
  };
}
