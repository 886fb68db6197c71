import { type Command, Option } from 'commander';
import { type Change, MIN_DRIFT_RUNS, type Trend, type TrendGroup } from '../../core/history/trend.js';
import type { Unit } from '../../core/units.js';
import { DEFAULT_DISPLAY, formatLimits, formatQuantity, type UnitSystem, unitIn } from '../../core/wording/display.js';
import { directed, findTerm, labelIn } from '../../core/wording/terms.js';
import type { FilterOptions } from '../../lab/history/filters.js';
import { counted, someOf } from '../../lab/history/list.js';
import { metricTrend } from '../../lab/history/trend.js';
import { loadSite, type SiteOptions } from '../../lab/site/site.js';
import { colouredVerdict } from '../colour.js';
import { jsonOption } from '../options/common.js';
import { addFilterOptions } from '../options/filters.js';
import { addSiteOptions } from '../options/site.js';
import { note, print, printJson } from '../output.js';
import { compactTable, minuteOf } from '../text/history.js';

interface Options extends SiteOptions, FilterOptions {
  readonly units?: UnitSystem;
  readonly json?: boolean;
}

const shown = (value: number, unit: Unit, uncertainty?: number | null): string =>
  formatQuantity({ value, unit: '', uncertainty }, DEFAULT_DISPLAY, unit);

function changeText({ size, uncertainty, per_day, first_run, p }: Change, unit: Unit): string {
  const difference = (value: number, u?: number | null) =>
    `${value > 0 ? '+' : ''}${shown(value, { ...unit, offset: 0 }, u)}`;
  const shape =
    per_day === null ? `in a step at ${first_run}` : `at ${difference(Number(per_day.toPrecision(3)))} a day`;
  return `${difference(size, uncertainty)} ${shape} (p ${p < 0.0001 ? '< 0.0001' : `= ${p.toPrecision(1)}`})`;
}

function limitText({ limit, limit_passed, limit_at, shape }: Change, unit: Unit): string {
  if (limit === null) return 'There is no limit on that side.';
  const named = `limit of ${shown(limit, unit)}`;
  if (limit_passed) return `It is already past the ${named}.`;
  if (shape === 'step') return `The new level is inside the ${named}.`;
  return `At this rate it would ${limit_at ? `reach the ${named} about ${limit_at.slice(0, 10)}` : `not reach the ${named} in a century`}.`;
}

function driftText({ drift: { status, tested, change } }: TrendGroup, unit: Unit): string {
  if (status === 'too-few') return `Not tested for drift: that takes ${MIN_DRIFT_RUNS} dated runs, spread over time.`;
  if (!change) return `No drift shown by ${counted(tested, 'run')}.`;
  if (status !== 'flagged') return `Not flagged: a change of ${changeText(change, unit)} is within its uncertainty.`;
  const caveat =
    change.uncertainty === null ? " A sensor's accuracy is unknown, so the change may be the sensor's." : '';
  return `DRIFT: ${changeText(change, unit)}. ${limitText(change, unit)}${caveat}`;
}

function groupText(metric: string, group: TrendGroup, units?: UnitSystem): string {
  const { bench, procedure, kind, simulated, min, max, points } = group;
  const display = { ...DEFAULT_DISPLAY, ...(units && { units, converted: true }), terms: group.terms };
  const unit = unitIn(metric, group.unit, points[0].value, display);
  const setup = Object.entries(group.setup).map(([name, value]) => {
    const quantity = typeof value === 'string' ? undefined : { value, unit: findTerm(name)?.unit ?? '' };
    return `${labelIn(name, display)} ${quantity ? formatQuantity(quantity, display) : value}`;
  });
  const rows = points.map(({ run, started_at, specimen, value, uncertainty, n, lower_bound, verdict }) => [
    ...[run, minuteOf(started_at), specimen ?? ''],
    `${lower_bound ? 'at least ' : ''}${shown(value, unit, uncertainty)}`,
    ...[
      n > 1 ? `mean of ${n}` : '',
      colouredVerdict(verdict, { simulated }),
      lower_bound || started_at === null ? 'not tested' : '',
    ],
  ]);
  const specimens = new Set(points.map(({ specimen }) => specimen)).size;
  return [
    `${labelIn(directed(`${kind}.${metric}`, group.direction), display)}: ${bench}, ${procedure}${simulated ? ' (SIMULATED DATA)' : ''}`,
    ...(setup.length > 0 ? [`  Set-up: ${setup.join('; ')}`] : []),
    ...(min === null && max === null ? [] : [`  Limit: ${formatLimits(min, max, unit, 'en')}`]),
    compactTable(['run', 'began (UTC)', 'specimen', 'value', '', "run's verdict", ''], rows),
    `  ${driftText(group, unit)}`,
    ...(specimens > 1 ? [`  These are ${specimens} specimens; --specimen follows one.`] : []),
  ].join('\n');
}

function leftOutText({ left_out }: Trend): string[] {
  return ['invalid', 'void'].flatMap((why) => {
    const runs = left_out.flatMap(({ run, reason }) => (reason === why ? run : []));
    return runs.length > 0 ? `Left out as ${why}: ${someOf(runs)}.` : [];
  });
}

async function run(metric: string, options: Options): Promise<void> {
  const site = loadSite(options);
  const trend = metricTrend(site, metric, options);
  const remarks = [...leftOutText(trend), ...trend.notes];
  if (options.json) printJson(trend);
  else if (trend.groups.length === 0) note([`No values of ${metric} to show in ${site.data}.`, ...remarks].join('\n'));
  else {
    for (const group of trend.groups) print(`${groupText(trend.metric, group, options.units)}\n`);
    print([...remarks, '± is the expanded uncertainty (k = 2).', `Test: ${trend.test}`].join('\n'));
  }
}

export function register(program: Command): void {
  const command = program.command('trend <metric>').description('follow a metric over time, and flag drift');
  addFilterOptions(command)
    .addOption(
      new Option('--units <system>', "the units shown (default: the bench file's, or si)").choices(['si', 'us']),
    )
    .addOption(jsonOption());
  addSiteOptions(command).action(run);
}
