import type { Calibrated, Calibrating, SensorInfo } from '../../api/sensors.js';
import { type Child, fill, h } from '../dom.js';
import { label } from '../preferences.js';
import { card, field, table } from '../widgets.js';
import { type Desk, figure, level, notice, size, worker } from './parts.js';
import { words } from './wording.js';

const BARE_NUMBER = /^[-+−]?[\d.,]+(e[-+]?\d+)?$/i;

function pointsView(
  { points, line, bench_unit: unit, raw_unit }: Calibrating,
  discard?: (point: number) => void,
): Child {
  const say = words();
  const rows = points.map(({ reference, reading, sd, residual, beyond_accuracy }, i) => [
    i + 1,
    level(reference, unit),
    figure(reading, raw_unit),
    figure(sd, raw_unit, 2),
    [
      residual === null ? '–' : size(residual, unit, 3),
      ' ',
      beyond_accuracy && h('span', { class: 'badge bad' }, say.beyond),
    ],
    ...(discard ? [h('button', { type: 'button', onclick: () => discard(i + 1) }, say.discard)] : []),
  ]);
  return [
    rows.length > 0 && table(say.pointColumns.slice(0, rows[0].length), rows),
    line && h('p', null, say.line(level(line.offset, unit), size(line.scale, unit, 6))),
    line && points.length === 2 && h('p', { class: 'muted' }, say.twoPoints),
  ];
}

export function calibrateCard(desk: Desk, names: readonly string[]) {
  const say = words();
  const { element: outcome, run } = worker();
  const choice = h(
    'select',
    { onchange: () => draw() },
    names.map((name) => h('option', { value: name }, label(name))),
  );
  const reference = h('input', { required: true, inputmode: 'decimal', maxlength: 100, autocomplete: 'off' });
  const against = h('input', { required: true, maxlength: 200 });
  const [referenceField, points] = [field('', reference), h('div', { class: 'stack' })];
  let sensors: readonly SensorInfo[] = [];
  const chosen = () => sensors.find(({ channel }) => channel === choice.value);

  function take(event: Event): void {
    event.preventDefault();
    const typed = reference.value.trim();
    const value = BARE_NUMBER.test(typed) ? `${typed} ${chosen()?.bench_unit}` : typed;
    void run(say.averaging, async () => {
      await desk.send('calibrate/point', { channel: choice.value, reference: value, seconds: desk.seconds() });
      reference.value = '';
      return null;
    });
  }

  const discard = (point: number) =>
    run(say.saving, () => desk.send('calibrate/discard', { channel: choice.value, point }).then(() => null));

  function save(event: Event): void {
    event.preventDefault();
    const by = desk.by();
    if (!by) return;
    void run(say.saving, async () => {
      const saved = await desk.send<Calibrated>('calibrate', { channel: choice.value, by, against: against.value });
      const name = label(saved.channel);
      return [
        notice('good', say.saved(name)),
        !saved.taken_up && notice('warn', say.notTakenUp(name)),
        pointsView(saved),
      ];
    });
  }

  const saving = h(
    'form',
    { class: 'row', onsubmit: save },
    field(say.against, against),
    h('button', { class: 'primary' }, say.save),
  );

  function draw(): void {
    const sensor = chosen();
    if (!sensor) return;
    fill(referenceField, h('span', null, say.reference(sensor.bench_unit)), reference);
    fill(points, pointsView(sensor, discard), sensor.replaces_curve && notice('warn', say.replaces));
    saving.hidden = sensor.points.length < 2;
  }

  const taking = h(
    'form',
    { class: 'row', onsubmit: take },
    field(say.sensor, choice),
    referenceField,
    h('button', null, say.take),
  );
  return {
    element: card(say.calibrate, h('p', { class: 'muted' }, say.calibrateHow), taking, points, saving, outcome),
    show(next: readonly SensorInfo[]): void {
      // After a reload, the calibration that is under way.
      if (sensors.length === 0) choice.value = next.find(({ points }) => points.length > 0)?.channel ?? choice.value;
      sensors = next;
      draw();
    },
  };
}
