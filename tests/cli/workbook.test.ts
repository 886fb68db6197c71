import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { workbookOf } from '../../lab/export/workbook.js';
import { siteWithRuns } from '../support/archive.js';
import { runCli } from '../support/cli.js';
import { lacksModule, python } from '../support/python.js';

const SHEETS = `
import json, openpyxl
book = openpyxl.load_workbook('m.xlsx')
assert not any(cell.data_type == 'f' for sheet in book for row in sheet for cell in row)
print(json.dumps({sheet.title: [dict(zip(next(sheet.values), row)) for row in list(sheet.values)[1:]] for sheet in book}))`;

test.skipIf(lacksModule('openpyxl'))(
  "a workbook keeps users' text as text, and samples read back, still simulated",
  async () => {
    const specimen = '=cmd|"x" <b>&Ñ\n2';
    const { cwd, json } = await siteWithRuns([{ specimen, operator: '007' }]);
    const sealed = await json('show', '1');
    const { mean } = sealed.summary.braking_distance;
    for (const name of ['m.xlsx', 'm.csv']) {
      await json('export', '1', '--out', name);
      const again = await json(
        'analyse',
        name,
        '--bench',
        'brake-dynamometer',
        '--set',
        'aircraft=ia63-pampa',
        '--set',
        'condition=landing',
      );
      expect(again).toMatchObject({ simulated: true, verdict: sealed.verdict });
      expect(again.summary.braking_distance.mean).toBeCloseTo(mean, 6);
    }
    await json('export', '1', '--format', 'metrics', '--out', 'only.xlsx');
    expect(python("import openpyxl; print(*openpyxl.load_workbook('only.xlsx').sheetnames)", cwd)).toBe('metrics\n');
    const { metrics, samples } = JSON.parse(python(SHEETS.replace('[1:]', '[1:100]'), cwd));
    const row = metrics.find(({ metric }) => metric === 'braking_distance');
    expect(row).toMatchObject({ specimen, operator: '007', simulated: true, value: mean, unit: 'm' });
    expect(samples[0]).toMatchObject({ 'time [s]': expect.any(Number), simulated_by_benchcert: 1 });

    for (const out of ['m.xls', 'm.ods', 'm.pdf']) {
      expect(await runCli(['export', '1', '--out', out], { cwd })).toMatchObject({
        status: 2,
        stderr: expect.stringContaining('.csv or .xlsx'),
      });
      expect(readdirSync(cwd)).not.toContain(out);
    }
    expect((await runCli(['export', '1', '--format', 'bundle', '--out', 'b.xlsx'], { cwd })).status).toBe(2);
  },
);

test("a table past Excel's last row is refused before any of it is written", () => {
  const sheet = (count: number, row = [1]) => [{ name: 'samples', rows: () => Array(count).fill(row) }];
  expect(() => workbookOf(sheet(2 ** 20))).not.toThrow();
  expect(() => workbookOf(sheet(2 ** 20 + 1))).toThrow('1,048,577 rows, and Excel holds 1,048,576');
  expect(() => workbookOf(sheet(1e6, [1, 2, 3, 4, 5, 6]))).toThrow('6,000,000 cells');
});
