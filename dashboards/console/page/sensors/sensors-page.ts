import { rawName } from '../../../../core/bench/conversion.js';
import { fromSi, parseUnit } from '../../../../core/units.js';
import { textIn } from '../../../../core/wording/language.js';
import type { SensorsReply } from '../../api/sensors.js';
import type { BenchInfo } from '../../api.js';
import { follow } from '../bench/feed.js';
import { liveText } from '../bench/gauges.js';
import { alertsOf, alertsView } from '../bench/health.js';
import { LiveChannels, REDRAW_MS } from '../bench/live-channels.js';
import { words as benchWords } from '../bench/wording.js';
import { get, post } from '../client.js';
import { type Child, h, redrawn, setText } from '../dom.js';
import { display, recall, remember, useTerms } from '../preferences.js';
import type { ViewContext } from '../router.js';
import { field } from '../widgets.js';
import { calibrateCard } from './calibrate-card.js';
import { type Desk, figure, notice } from './parts.js';
import { words } from './wording.js';
import { zeroCard } from './zero-card.js';

const SECONDS = [2, 5, 10, 30, 60];

export const sensorsLink = (bench: string): HTMLElement =>
  h('a', { class: 'button', href: `#/benches/${bench}/sensors` }, words().title);

/** Zeroing and calibrating, and the only place that shows raw readings. */
export async function sensorsPage({ params: [name], signal }: ViewContext): Promise<Child> {
  const path = `/api/benches/${encodeURIComponent(name)}`;
  const getSensors = () => get<SensorsReply>(`${path}/sensors`, signal);
  const [bench, first] = await Promise.all([get<BenchInfo>(path, signal), getSensors()]);
  useTerms(bench);
  const say = words();
  let { sensors } = first;
  const live = new LiveChannels(bench);
  const cells = new Map<string, readonly [HTMLElement, HTMLElement]>();
  const by = h('input', { required: true, maxlength: 200, value: recall<string>('adjusted-by') });
  const seconds = h(
    'select',
    null,
    SECONDS.map((value) => h('option', { value }, `${value} s`)),
  );

  const desk: Desk = {
    by() {
      by.value = by.value.trim();
      remember('adjusted-by', by.value);
      return by.reportValidity() ? by.value : undefined;
    },
    seconds: () => Number(seconds.value),
    async send<Reply>(action: string, body: object) {
      const reply = await post<Reply>(`${path}/${action}`, { ...body, lang: display().language }, signal);
      ({ sensors } = await getSensors());
      show();
      return reply;
    },
    live(channel) {
      const pair = [h('b', { 'data-value': channel }), h('span', { 'data-raw': channel })] as const;
      cells.set(channel, pair);
      return pair;
    },
  };
  const adjustable = sensors.filter(({ encoder }) => !encoder).map(({ channel }) => channel);
  const cards = [zeroCard(desk), ...(adjustable.length > 0 ? [calibrateCard(desk, adjustable)] : [])];

  function draw(): void {
    for (const { channel, raw_unit } of sensors) {
      const [value, raw] = cells.get(channel) ?? [];
      const [own, behind] = [live.all.get(channel), live.all.get(rawName(channel))];
      if (!value || !raw || !own) continue;
      setText(value, live.isLive(own) ? liveText(own) : own.trace.latest ? benchWords().notLive : benchWords().noData);
      const latest = behind && live.isLive(behind) ? behind.trace.latest : undefined;
      setText(raw, latest ? figure(fromSi(latest.value, parseUnit(raw_unit)), raw_unit) : '–');
    }
  }

  function show(): void {
    for (const card of cards) card.show(sensors);
    draw();
  }

  const alerts = h('div', { class: 'alarms', role: 'alert' });
  const showAlerts = redrawn(alerts, alertsView);
  follow(
    bench.name,
    {
      link(link) {
        live.link = link;
        showAlerts(alertsOf(link, bench.name));
      },
      samples: (samples) => live.add(samples),
    },
    signal,
  );
  const timer = setInterval(draw, REDRAW_MS);
  signal.addEventListener('abort', () => clearInterval(timer));
  show();
  return h(
    'div',
    { class: 'stack narrow sensors' },
    h(
      'div',
      { class: 'row spread' },
      h('h1', null, `${say.title}: ${textIn(bench.title, display().language)}`),
      h('a', { class: 'button', href: `#/benches/${bench.name}` }, say.back),
    ),
    alerts,
    first.locked && notice('warn', say.locked[first.locked]),
    sensors.length === 0
      ? notice('', say.noSensors)
      : h(
          'fieldset',
          { class: 'stack', disabled: first.locked !== null },
          h('div', { class: 'row' }, field(say.by, by), field(say.seconds, seconds)),
          cards.map(({ element }) => element),
        ),
  );
}
