import type { AgentRequest, AgentState } from '../../api/setup.js';
import { fill, h } from '../dom.js';
import { field } from '../widgets.js';
import { action, choice, notice } from './parts.js';
import { words } from './wording.js';

const BAUD_RATES = [9600, 19_200, 38_400, 57_600, 115_200, 230_400, 250_000, 460_800, 500_000, 921_600, 1_000_000];

/** Chooses the source that takes the place of `agent`, or the bench's first. */
export function sourceForm(
  agent: AgentState | undefined,
  ports: readonly string[],
  use: (request: AgentRequest) => Promise<void>,
): HTMLElement {
  const say = words();
  const [, now = 'none', argument] = /^([^:]+):?(.*)$/.exec(agent?.source ?? '') ?? [];
  const kind = h(
    'select',
    null,
    Object.entries(say.kinds).map(([value, text]) => choice(value, text, now)),
  );
  const port = h(
    'select',
    null,
    ports.map((one) => choice(one, one, argument)),
  );
  const rates = [...new Set([...BAUD_RATES, agent?.baud ?? BAUD_RATES[0]])].map(String);
  const baud = h(
    'select',
    null,
    choice('', say.ownUnit),
    rates.map((rate) => choice(rate, rate, String(agent?.baud))),
  );
  const address = h('input', {
    value: now === 'modbus' && argument,
    placeholder: 'plc.local:502',
    autocapitalize: 'none',
  });
  const [details, outcome] = [h('div', { class: 'details' }), h('div')];
  const onPort = () => ['serial', 'modbus-rtu'].includes(kind.value);
  const show = () => {
    fill(
      details,
      onPort()
        ? [field(say.port, port), field(say.baud, baud)]
        : kind.value === 'modbus' && field(say.address, address),
    );
    fill(outcome, onPort() && ports.length === 0 && notice('warn', say.noPorts));
  };
  kind.addEventListener('change', show);
  show();
  const onsubmit = action(outcome, async () => {
    if (onPort() && ports.length === 0) return notice('bad', say.noPorts);
    const rest = onPort() ? `:${port.value}` : kind.value === 'modbus' ? `:${address.value.trim()}` : '';
    const source = kind.value === 'none' ? null : kind.value + rest;
    await use({ source, baud: (onPort() && Number(baud.value)) || undefined, replaces: agent?.source });
    return null;
  });
  return h(
    'form',
    { class: 'stack', onsubmit },
    h('div', { class: 'setup-source' }, field(say.source, kind), details, h('button', null, say.connect)),
    outcome,
  );
}
