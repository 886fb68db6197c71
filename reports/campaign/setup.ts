import { countsStops } from '../../core/history/test-plan.js';
import type { Limits, Setup } from '../../core/run/result.js';
import { formatLimits, formatQuantity, roundToUncertainty, withSymbol } from '../../core/wording/display.js';
import { metricUnit, termLabel, valueLabel } from '../../core/wording/terms.js';
import { type Column, drawTable } from '../layout/table.js';
import { ABSENT } from '../page.js';
import { blockName, distinct, groupBy, isValid, type Report, type Row, small, stopList, unitOf } from './report.js';

/** The stops of one block that were made on one set-up. A block with none has the set-up that the bench proposes. */
interface Group {
  readonly block: number | null;
  readonly setup: Setup;
  readonly conditions: readonly Limits[];
  readonly stops: readonly Row[];
}

/** Each set-up item that is prescribed, and the metric that measures it. */
const DUTY = { energy: 'kinetic_energy', track_speed: 'initial_speed', wheel_load: 'wheel_load' } as const;

function groupsOf({ rows, progress: { plan } }: Report): Group[] {
  const made = groupBy(
    rows.filter((row) => isValid(row) && row.event !== null && 'inertia' in row.from.result.setup),
    ({ block, from }) => [block, from.result.setup],
  ).map((stops): Group => ({ ...stops[0], setup: stops[0].from.result.setup, stops }));
  const planned = (plan?.blocks ?? []).flatMap((one, block): Group[] => {
    if (plan && !countsStops(plan, one)) return [];
    const { setup, conditions } = one;
    const own = made.filter((group) => group.block === block);
    return own.length > 0 ? own.map((group) => ({ ...group, conditions })) : [{ block, setup, conditions, stops: [] }];
  });
  return [...planned, ...made.filter(({ block }) => block === null)];
}

/** Such as `ia63-pampa, Landing`. */
export const conditionOf = ({ display }: Report, setup: Setup): string =>
  ['aircraft', 'condition']
    .flatMap((item) => (item in setup ? valueLabel(item, String(setup[item]), display.language) : []))
    .join(', ');

function drawFlywheels(report: Report, groups: readonly Group[]): void {
  const { sheet, words, display } = report;
  const item = (name: string, width: number): Column<Group> => ({
    heading: termLabel(name, display.language),
    width,
    align: 'right',
    cell: ({ setup }) => {
      const quantity = { value: Number(setup[name]), unit: metricUnit(name) };
      // A track radius reads in metres or feet, however small.
      const unit = unitOf(report, quantity.unit, [quantity.value, 1]);
      return small(name in setup ? formatQuantity(quantity, display, unit) : ABSENT);
    },
  });
  const name = ({ block, setup }: Group) => small(`${blockName(report, block)}\n${conditionOf(report, setup)}`.trim());
  drawTable<Group>(sheet, {
    title: words.section.setup,
    rows: groups,
    dense: true,
    columns: [
      { heading: words.column.block, width: 130, cell: name },
      { heading: words.column.stops, width: 60, cell: ({ stops }) => small(stopList(report, stops) || ABSENT) },
      { heading: words.column.flywheels, width: 52, cell: ({ setup }) => small(String(setup.configuration)) },
      item('track_radius', 50),
      item('inertia', 70),
      item('inertia_equivalent', 62),
      item('aircraft_speed', 63),
    ],
  });
}

function dutyRow(report: Report, group: Group, item: keyof typeof DUTY): string[] {
  const { display, words } = report;
  const { language } = display;
  const [name, value] = [DUTY[item], item in group.setup ? Number(group.setup[item]) : undefined];
  const found = group.stops.flatMap(({ metrics }) => metrics[name] ?? []).sort((a, b) => a.value - b.value);
  const unit = unitOf(report, metricUnit(name), [value, found.at(-1)?.value]);
  const limits = group.conditions.find(({ metric }) => metric === name);
  const ends = [...found.slice(0, 1), ...found.slice(-1)].map(
    (metric) => roundToUncertainty(metric.value, metric.uncertainty, unit, language).value,
  );
  const absent = group.stops.length > 0 ? words.notMeasured : ABSENT;
  const stops = group.stops.length > 0 ? words.stops(stopList(report, group.stops), group.stops.length) : '';
  return [
    item === 'energy' ? blockName(report, group.block) : item === 'track_speed' ? stops : '',
    termLabel(name, language),
    value === undefined ? ABSENT : formatQuantity({ value, unit: metricUnit(name) }, display, unit),
    limits ? formatLimits(limits.min, limits.max, unit, language) + (limits.project_default ? ' †' : '') : ABSENT,
    found.length > 0 ? withSymbol(distinct(ends).join(' – '), unit) : absent,
  ];
}

/** How the dynamometer was arranged, and prescribed against actual energy, speed and load. */
export function drawSetup(report: Report): void {
  const { sheet, words } = report;
  const { column } = words;
  const groups = groupsOf(report);
  drawFlywheels(report, groups);
  const items = Object.keys(DUTY) as (keyof typeof DUTY)[];
  const anyDefault = groups.some(({ conditions }) => conditions.some(({ project_default }) => project_default));
  const headings = [column.block, column.quantity, column.prescribed, column.tolerance, column.actual];
  drawTable<string[]>(sheet, {
    title: words.section.duty,
    rows: groups.flatMap((group) => items.map((item) => dutyRow(report, group, item))),
    dense: true,
    columns: [104, 74, 71, 122, 116].map((width, index) => ({
      heading: headings[index],
      width,
      align: index < 2 ? 'left' : 'right',
      cell: (row) => small(row[index]),
    })),
    notes: [`${words.dutyNote}${anyDefault ? ` † ${words.projectDefault}.` : ''}`],
  });
}
