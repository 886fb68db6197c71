// Draws an example as a small SVG. The curves are its samples, and every mark comes from the analysis.
import { plotsOf } from '../../analysis/index.js';
import type { Finding } from '../../core/run/findings.js';
import { extremes, type Series, spanOf, thin } from '../../core/run/recording.js';
import type { Result } from '../../core/run/result.js';
import { fromSi, parseUnit, type Quantity } from '../../core/units.js';
import { DEFAULT_DISPLAY, formatQuantity, unitIn } from '../../core/wording/display.js';
import type { Example } from './manual-examples.js';

const [WIDTH, LEFT, RIGHT, TOP, PANEL, BETWEEN, STRIP, LINE] = [600, 48, 580, 44, 96, 26, 17, 16];
const LINE_LENGTH = 92;
const STYLE =
  '.c{fill:none;stroke:#0b62c4;stroke-width:1.6;stroke-linejoin:round}.g{stroke:#d8dee4}.f{fill:#b3261e}' +
  '.d{stroke:#b3261e;stroke-dasharray:4 3}.m{text-anchor:middle}.e{text-anchor:end}.b{font-weight:bold}';
const FILLS = { start: '#d7f0dc', 'speeding-up': '#d7f0dc', snub: '#e9dff7', steady: '#e9dff7', rest: '#eef1f4' };

const round = (value: number) => Number(value.toFixed(1));
const text = (x: number, y: number, words: string | number, style = '') =>
  `<text x="${round(x)}" y="${round(y)}"${style && ` class="${style}"`}>${`${words}`.replaceAll('<', '&lt;')}</text>`;
const box = (from: number, to: number, y: number, height: number, fill: string) =>
  `<rect x="${round(from)}" y="${y}" width="${round(to - from)}" height="${height}" fill="${fill}" stroke="#fff"/>`;
const wrapped = (words: string) => words.match(new RegExp(`\\S.{0,${LINE_LENGTH}}(?= |$)`, 'g'));

function ticks(low: number, high: number, most: number): number[] {
  const decade = 10 ** Math.floor(Math.log10((high - low) / most));
  const step = decade * [1, 2, 5, 10].find((times) => (high - low) / (decade * times) <= most);
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, i) => +((first + i) * step).toPrecision(6));
}

/** Broken at gaps. A few samples are drawn as dots too. */
function curve(series: Series, x: (t: number) => number, y: (value: number) => number): string {
  const period = series.time[1] - series.time[0];
  const afterGaps = [...series.time].filter((t, i) => t - series.time[i - 1] > 5 * period);
  const { time, values } = thin(series, 150);
  const points = [...time].map((t, i) => {
    const lifts = i === 0 || afterGaps.some((after) => after > time[i - 1] && after <= t);
    return { lifts, x: round(x(t)), y: round(y(values[i])) };
  });
  const path = points.map(({ lifts, x, y }) => `${lifts ? 'M' : ' '}${x} ${y}`).join('');
  const dots = points.length < 50 ? points.map(({ x, y }) => `<circle cx="${x}" cy="${y}" r="3" fill="#0b62c4"/>`) : [];
  return `<path class="c" d="${path}"/>${dots.join('')}`;
}

function metricLine({ events }: Result, name: string): string {
  const values = events.flatMap(({ metrics }) => metrics[name] ?? []);
  const unit = unitIn(name, values[0].unit, values[0].value, DEFAULT_DISPLAY);
  const [first, last] = [values[0], values.at(-1)].map((value) => formatQuantity(value, DEFAULT_DISPLAY, unit));
  return values.length > 1 ? `${name}: first ${first}, last ${last}` : `${name}: ${first}`;
}

export function plotOf({ bench, recording, draw, metric, phases }: Example, result: Result, found?: Finding): string {
  const { start, end } = spanOf(recording);
  const x = (t: number) => LEFT + ((Math.min(t, end) - start) / (end - start)) * (RIGHT - LEFT);
  const plots = plotsOf(recording, bench, result);
  const reading = plots.find((plot) => plot.reading)?.reading;
  const bottom = TOP + draw.length * (PANEL + BETWEEN) - BETWEEN;
  const parts: string[] = [];

  const bands = phases
    ? reading.phases.map(({ kind, from_s, to_s }) => ({ kind, start_s: from_s, end_s: to_s }))
    : result.events;
  for (const { kind, start_s, end_s } of bands) {
    parts.push(box(x(start_s), x(end_s), TOP - 18, bottom - TOP + 18, FILLS[kind] ?? '#fde7c4'));
    parts.push(text((x(start_s) + x(end_s)) / 2, TOP - 5, kind.replace('-', ' '), 'm'));
  }

  for (const [panel, name] of draw.entries()) {
    const [channel, spec] = [recording.channels.get(name), bench.channels.get(name)];
    const unit = typeof spec.unit === 'string' ? parseUnit(spec.unit) : spec.unit;
    const marks = plots.find((plot) => plot.name === (name === 'pressure_in' ? 'delta_p' : name));
    // The plot of an event is left clear of limits.
    const levels = draw.length > 1 || found ? (marks?.levels ?? []).filter(({ role }) => role !== 'predicted') : [];
    const { min, max } = extremes(Float64Array.from([...channel.values, ...levels.map(({ value }) => value), 0]));
    const [low, high] = [min, max + 0.1 * (max - min)].map((value) => fromSi(value, unit));
    const top = TOP + panel * (PANEL + BETWEEN);
    const yOf = (shown: number) => round(top + (PANEL * (high - shown)) / (high - low));
    const y = (value: number) => yOf(fromSi(value, unit));
    parts.push(text(8, panel === 0 ? 17 : top - 5, `${name}, ${unit.symbol}`, 'b'));
    for (const tick of ticks(low, high, 4)) {
      parts.push(`<path class="g" d="M${LEFT} ${yOf(tick)}H${RIGHT}"/>`, text(LEFT - 6, yOf(tick) + 4, tick, 'e'));
    }
    for (const { role, value } of levels) {
      parts.push(`<path class="d" d="M${LEFT} ${y(value)}H${RIGHT}"/>`);
      parts.push(text(RIGHT, y(value) + (role === 'max' ? -3 : 11), `${role}.`, 'e f'));
    }
    parts.push(curve(channel, x, y));
    for (const peak of marks?.peaks.filter((peak) => peak.metric === metric?.[0]) ?? []) {
      parts.push(`<circle cx="${round(x(peak.at_s))}" cy="${y(peak.value)}" r="4" class="f"/>`);
    }
  }

  let y = bottom + 4;
  // Commands as they were logged, but for one too brief to label.
  for (const [name, { time, values }] of [...recording.channels].filter(([name]) => name.endsWith('command'))) {
    const edges = [...time.filter((_, i) => values[i] > 0.5 !== values[i - 1] > 0.5), end];
    if (edges.length === 1 || edges[1] - edges[0] < (end - start) / 10) continue;
    for (let i = 0; i + 1 < edges.length; i += 2) {
      parts.push(box(x(edges[i]), x(edges[i + 1]), y, STRIP - 1, '#cfd8e3'));
      if (i === 0) parts.push(text(x(edges[i]) + 4, y + 12, `${name} on`));
    }
    y += STRIP;
  }
  const { at, length } = (found?.details ?? {}) as Record<string, Quantity>;
  for (const t of at ? [at.value, ...(length ? [at.value + length.value] : [])] : []) {
    parts.push(`<path class="d" d="M${round(x(t))} ${TOP}V${y}"/>`);
  }
  y += 13;
  for (const tick of ticks(start, end, 9)) parts.push(text(x(tick), y, `${tick} s`, 'm'));
  y += 4;

  const captions = [
    ...(metric ? [[metricLine(result, metric[0]), '']] : []),
    ...(found ? wrapped(`${found.code}: ${found.message}`).map((words) => [words, 'f']) : []),
  ];
  for (const [i, [words, style]] of captions.entries()) parts.push(text(8, y + (i + 1) * LINE, words, style));
  const height = y + captions.length * LINE + 9;
  const judged = result.verdict === 'none' || phases ? '' : `. Verdict: ${result.verdict}`;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${height}" viewBox="0 0 ${WIDTH} ${height}" font-family="Arial,Helvetica,sans-serif" font-size="12" fill="#1f2328">`,
    `<title>Simulated ${draw.join(' and ')} against time</title>`,
    `<style>${STYLE}</style><rect width="${WIDTH}" height="${height}" rx="6" fill="#fff"/>`,
    text(RIGHT, 17, `Simulated${judged}`, 'e'),
    ...parts,
    '</svg>\n',
  ].join('\n');
}
