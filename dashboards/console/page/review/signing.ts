import type { AmendReply, VoidReply, VoidRequest } from '../../api/review.js';
import type { RunReply, SiteInfo } from '../../api.js';
import { post } from '../client.js';
import { type Child, h } from '../dom.js';
import { act, notice, outcomePlace, runPath, select, valuesOf } from '../history/parts.js';
import { card, field } from '../widgets.js';
import { type Draft, forget } from './draft.js';
import { words } from './wording.js';

interface Signing {
  readonly notes: readonly string[];
  /** Empty: any name. */
  readonly signatories: readonly string[];
  readonly button: HTMLElement;
  work(request: VoidRequest): Promise<Child>;
}

function signedForm({ notes, signatories, button, work }: Signing): HTMLElement {
  const say = words();
  const by =
    signatories.length > 0
      ? select('by', [['', say.choose], ...signatories.map((name) => [name, name] as const)])
      : h('input', { name: 'by', maxlength: 200, autocomplete: 'name' });
  by.required = true;
  const outcome = outcomePlace();
  const form = h(
    'form',
    { class: 'stack' },
    h('p', null, notes.join(' ')),
    field(say.reason, h('input', { name: 'reason', required: true, autocomplete: 'off' })),
    field(say.by, by),
    h('p', null, button),
    outcome,
  );
  form.addEventListener('submit', (event) => {
    event.preventDefault();
    const { reason = '', by = '' } = valuesOf(form);
    void act(button, outcome, say.busy, () => work({ reason, by }));
  });
  return form;
}

const inForce = ({ certificates }: RunReply, ofCampaign: boolean) =>
  certificates.flatMap(({ number, state, campaign }) =>
    state === 'in-force' && (campaign !== null) === ofCampaign ? number : [],
  );

let lastAmended: AmendReply | undefined;

/** For the run's page, which saving leads to. */
export function amendedNotice({ name, voided }: RunReply): Child {
  if (lastAmended?.run !== name || voided !== null) return null;
  const [say, { number, problem }] = [words(), lastAmended];
  const document = problem === null ? number !== null && say.issued(number) : say.noDocument + problem;
  return notice(problem === null ? 'good' : 'warn', say.amended(name), ' ', document);
}

/** Only a correction whose result is on the page can be sealed, and only onto the revision that the page shows. */
export function saveCard(draft: Draft, site: SiteInfo): HTMLElement {
  const [say, { run }] = [words(), draft];
  const replaced = inForce(run, false);
  return card(
    say.save,
    signedForm({
      notes: [say.saveNote(run.name), ...replaced.map(say.replaces), ...inForce(run, true).map(say.outdates)],
      signatories: replaced.length > 0 ? site.signatories : [],
      button: h('button', { class: 'primary' }, say.seal),
      async work(request) {
        if (draft.state !== 'ready' || !draft.preview.changed) return notice('warn', say.notReady);
        const here = location.hash;
        lastAmended = await post<AmendReply>(`${runPath(run.name)}/amend`, { ...draft.correction, ...request });
        forget(run.name);
        if (location.hash === here) location.hash = `#/runs/${lastAmended.run}`;
        return null;
      },
    }),
  );
}

/** For the run's page: the way to its review, and voiding. */
export function changeCard(run: RunReply, { signatories }: SiteInfo): HTMLElement {
  const say = words();
  const stands = run.voided === null && run.superseded_by === null;
  const voiding = () =>
    signedForm({
      notes: [say.voidNote(run.id), ...inForce(run, true).map(say.outdates)],
      signatories,
      button: h('button', { class: 'danger' }, say.void),
      async work(request) {
        await post<VoidReply>(`${runPath(run.name)}/void`, request);
        // The address is the same, and the page is drawn again.
        dispatchEvent(new HashChangeEvent('hashchange'));
        return null;
      },
    });
  const folded = h('details', null, h('summary', null, say.voidOpen));
  folded.addEventListener('toggle', () => folded.append(voiding()), { once: true });
  return card(
    say.change,
    h('p', null, h('a', { class: 'button', href: `#/runs/${run.name}/review` }, stands ? say.review : say.read)),
    stands && folded,
  );
}
