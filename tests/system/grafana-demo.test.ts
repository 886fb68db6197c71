import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { pressuresOf } from '../../core/bench/delta-p.js';
import { loadBench } from '../../lab/site/benches.js';
import { runCli } from '../support/cli.js';
import { extent, generate, open, panelOf, panelsOf } from '../support/grafana.js';
import { lacks, startInflux } from '../support/servers.js';
import { tempFolder } from '../support/temp.js';

const near = (values) => values.map((value) => expect.closeTo(value, 6));

test.skipIf(lacks('influxd'))('every query of every dashboard gives the rows of the demo', async () => {
  const [influx, { boards }] = await Promise.all([startInflux(), generate()]);
  const data = tempFolder();
  const began = Date.now();
  const demo = await runCli(['demo', '--exit', '--data', data, '--influx', influx.url]);
  expect(demo.status, demo.stderr).toBe(0);
  const range = { from: began - 1000, to: Date.now() + 120_000 };
  const sealed = [1, 2, 3, 4, 5, 6, 7].map((n) => {
    const read = (file) => JSON.parse(readFileSync(join(data, `runs/R0000${n}.1/${file}.json`), 'utf8'));
    return { ...read('manifest'), ...read('details'), result: read('result') };
  });
  const runsOn = (bench) => sealed.filter(({ result }) => result.bench.name === bench);
  const metricsOf = ({ result }) =>
    result.events.flatMap(({ metrics }) => Object.entries(metrics).map(([metric, { value }]) => ({ metric, value })));

  for (const name of new Set(sealed.map(({ result }) => result.bench.name))) {
    const board = boards[`bench-${name}`];
    const [view, runs] = [await open(influx, board, range), runsOn(name)];
    const last = runs.at(-1);
    expect(view.options.source).toEqual(runs.map(() => expect.stringMatching(/^simulator-/)));
    expect(view.options.run).toEqual(runs.map(({ id }) => id).reverse());
    expect(await view.rows('Latest verdict')).toMatchObject([
      { caption_en_si: expect.stringMatching(`^${last.id} .* meets the limit`), outcome: 'pass (simulated)' },
    ]);
    const spans = runs.map(({ id, end_us }) => ({ title: id, timeEnd: end_us / 1000 }));
    expect(await view.annotations()).toMatchObject([[], spans, []]);

    const compared = await view.rows('Measured against predicted');
    expect(compared).toHaveLength(metricsOf(last).length);
    for (const { metric, deviation, agrees } of last.result.comparisons.filter(({ event }) => event !== null)) {
      expect(compared).toContainEqual(expect.objectContaining({ metric, deviation, agrees }));
    }

    // Each plot reaches the extremes of the raw samples, found here without InfluxQL's aggregates.
    const raw = await influx.query(`SELECT * FROM samples WHERE bench = '${name}'`);
    const day = await open(influx, board, { from: range.to - 86_400_000, to: range.to });
    const bench = loadBench(name);
    const titles = panelsOf(board).flatMap(({ type, title }) => (type === 'timeseries' ? title : []));
    const fieldOf = (channel) =>
      Object.keys(raw[0]).find((field) => new RegExp(`^${channel}(_|$)`).test(field) && raw.some((r) => r[field]));
    const fields = [...bench.channels.keys()].filter((channel) => !channel.endsWith('_command')).map(fieldOf);
    const wanted = fields.map((field) => extent(raw.map((row) => ({ value: row[field] }))));
    const [inlet, outlet] = pressuresOf(bench).map(fieldOf);
    expect(titles.includes('ΔP')).toBe(Boolean(outlet));
    for (const zoom of [view, day]) {
      const drawn = await Promise.all(titles.filter((title) => title !== 'ΔP').map(zoom.rows));
      expect(drawn.map(extent).sort(), name).toEqual(wanted.toSorted());
      if (!outlet) continue;
      const across = extent(raw.map((row) => ({ value: row[inlet] - row[outlet] })));
      expect(extent(await zoom.rows('ΔP'))).toEqual(across.map((value) => expect.closeTo(value, 4)));
    }
  }

  const history = await open(influx, boards['benchcert-history'], range);
  expect(history.options.bench).toHaveLength(5);
  const table = await history.rows('Runs');
  expect(table).toMatchObject(
    sealed.toReversed().map(({ id, specimen, result }) => ({
      run_id: id,
      certificate: id,
      specimen,
      outcome: `${result.verdict} (simulated)`,
    })),
  );

  // The three stops overlap in time, and the link to the one that fails must show its own verdict.
  const failed = table.find(({ run_id }) => run_id === 'R00002');
  const { overrides } = panelOf(boards['benchcert-history'], 'Runs').fieldConfig;
  const [samples, page, pdf] = overrides
    .flatMap(({ properties }) => properties.filter(({ id }) => id === 'links'))
    .map(({ value }) => value[0].url.replace(/\$\{__data\.fields\.(\w+)(\.numeric)?\}/g, (_, name) => failed[name]));
  expect([page, pdf]).toEqual(
    ['#/runs/R00002', 'api/runs/R00002/certificate'].map((p) => `http://127.0.0.1:8470/${p}`),
  );
  const [, uid, from, to, run] = /^\/d\/(.+)\?from=(\d+)&to=(\d+)&var-run=(\w+)$/.exec(samples);
  expect([from * 1000 < sealed[1].start_us, to * 1000 > sealed[1].end_us]).toEqual([true, true]);
  const linked = await open(influx, boards[uid], { from: Number(from), to: Number(to), run });
  expect(await linked.rows('Latest verdict')).toMatchObject([{ outcome: 'fail (simulated)' }]);
  // 10 ft/s² is 3.048 m/s².
  expect(await linked.rows('Measured against predicted')).toContainEqual(
    expect.objectContaining({
      metric: 'mean_deceleration',
      outcome: 'fail (simulated)',
      limits_text_si: '≥ 3.048 m/s²',
    }),
  );

  const SIZES = {
    bar: 1e5,
    mm: 1e-3,
    kJ: 1e3,
    kN: 1e3,
    '%': 0.01,
    rpm: Math.PI / 30,
    '°': Math.PI / 180,
    'L/min': 1e-3 / 60,
  };
  const titles = [...new Set([...history.options.limited, ...history.options.unlimited])];
  for (const bench of history.options.bench) {
    const shown = [];
    for (const title of titles.filter((one) => one.startsWith(`${bench}: `))) {
      const layers = await history.repeated(title);
      const [measured, atLeast, simulated, lowerLimit] = ['measured', 'atLeast', 'simulated', 'lowerLimit'].map(
        (name) => [...layers[name], ...layers[`${name}Reverse`]],
      );
      expect([...measured, ...atLeast]).toEqual([]);
      expect(simulated, title).not.toEqual([]);
      const unit = /\(([^(]*)\)$/.exec(title)?.[1];
      shown.push(...simulated.map(({ value }) => (unit === '°C' ? value + 273.15 : value * (SIZES[unit] ?? 1))));
      if (title === 'brake-dynamometer: Mean deceleration over distance (m/s²)') {
        expect(lowerLimit.map(({ value }) => value)).toEqual(near([3.048, 3.048, 3.048]));
      }
    }
    const wanted = runsOn(bench).flatMap(metricsOf);
    const sorted = (values) => values.toSorted((a, b) => a - b);
    expect(sorted(shown), bench).toEqual(near(sorted(wanted.map(({ value }) => value))));
  }
  expect(history.options.limited).toContain('brake-dynamometer: Mean deceleration over distance (m/s²)');

  const health = await open(influx, boards['benchcert-health'], range);
  const reports = await influx.query('SELECT * FROM health');
  expect(health.options.bench).toEqual([...new Set(reports.map(({ bench }) => bench))].sort());
  const [now, ...plots] = panelsOf(boards['benchcert-health']);
  expect((await health.results(now)).A).toContainEqual(
    expect.objectContaining({ bench: 'drum-tipper', missing_frames: 0, backlog_frames: 0 }),
  );
  for (const [i, field] of ['lag_s', 'frames_per_s', 'missing_frames', 'backlog_frames', 'clock_offset_s'].entries()) {
    const [, most] = extent(reports.map((report) => ({ value: report[field] })));
    expect(extent((await health.results(plots[i])).A)[1], field).toBe(most);
  }

  // The demo has no run on the generic bench, and no other bench's data may show there.
  const generic = await open(influx, boards['bench-generic'], range);
  for (const panel of panelsOf(boards['bench-generic']))
    expect(Object.values(await generic.results(panel)).flat()).toEqual([]);
});
