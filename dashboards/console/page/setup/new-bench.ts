import type { NewBenchRequest, SetupInfo } from '../../api/setup.js';
import type { BenchInfo } from '../../api.js';
import { get, post } from '../client.js';
import { type Child, h } from '../dom.js';
import type { ViewContext } from '../router.js';
import { field } from '../widgets.js';
import { action, choice, notice } from './parts.js';
import { words } from './wording.js';

export async function newBenchPage({ signal }: ViewContext): Promise<Child> {
  const [{ editing, config, templates }, benches] = await Promise.all([
    get<SetupInfo>('/api/setup', signal),
    get<BenchInfo[]>('/api/benches', signal),
  ]);
  const say = words();
  const heading = h('h1', null, say.newBench);
  if (!editing || !config) {
    return h('div', { class: 'stack' }, heading, notice('warn', editing ? say.noConfig : say.editingOff));
  }
  const template = h(
    'select',
    null,
    templates.map((one) => choice(one, say.templates[one] ?? one)),
  );
  const name = h('input', { maxlength: 64, autocapitalize: 'none', spellcheck: 'false' });
  const title = h('input', { maxlength: 200 });
  const simulate = h('input', { type: 'checkbox', checked: true });
  const outcome = h('div');
  const onsubmit = action(outcome, async () => {
    const request: NewBenchRequest = {
      name: name.value.trim(),
      template: template.value,
      title: title.value.trim() || undefined,
      simulate: simulate.checked,
    };
    if (!/^[\w-]+$/.test(request.name)) return notice('bad', `${say.name}: ${say.nameRule}`);
    if (benches.some((one) => one.name.toLowerCase() === request.name.toLowerCase()))
      return notice('bad', say.nameTaken);
    await post('/api/setup/benches', request);
    location.hash = `/benches/${request.name}/setup`;
    return null;
  });
  return h(
    'div',
    { class: 'stack' },
    heading,
    h(
      'form',
      { class: 'card stack setup-new', onsubmit },
      field(say.template, template),
      h('p', { class: 'muted' }, say.examples),
      field(say.name, name),
      h('p', { class: 'muted' }, say.nameRule),
      field(say.title, title),
      h('label', { class: 'row' }, simulate, say.simulate),
      outcome,
      h('p', null, h('button', { class: 'primary' }, say.create)),
    ),
  );
}
