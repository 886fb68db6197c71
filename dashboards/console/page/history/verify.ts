import type { Remark, VerifyReply } from '../../api.js';
import { get } from '../client.js';
import { type Child, h } from '../dom.js';
import { wording } from '../preferences.js';
import { card, facts } from '../widgets.js';
import { act, english, notice, outcomePlace, runPath } from './parts.js';

const words = wording({
  en: {
    title: 'Evidence',
    about: 'Checks the ledger, the sealed files and the certificates, and works the result out again from the samples.',
    verify: 'Verify',
    busy: 'Verifying…',
    sound: 'Verified: nothing has changed since it was sealed.',
    withdrawn: 'Verified, but IT NO LONGER STANDS.',
    unsound: (n: number) => `NOT VERIFIED: ${n} ${n === 1 ? 'problem' : 'problems'}. Do not rely on this run.`,
    inEnglish: '',
    problems: 'Problems',
    why: 'Withdrawn',
    method: 'Another method gives other numbers; this is not tampering',
    checked: 'What was checked',
    notProved: 'Not proved',
    details: (n: number) => `Differences (${n})`,
    key: (pinned: boolean) => `Ledger key (${pinned ? 'pinned' : 'not pinned'})`,
    counts: {
      entries: 'Ledger entries',
      revisions: 'Revisions',
      files: 'Sealed files',
      recomputed: 'Results recomputed',
      documents: 'PDFs',
    },
  },
  es: {
    title: 'Evidencia',
    about:
      'Comprueba el libro de registro, los archivos sellados y los certificados, y recalcula el resultado a partir de las muestras.',
    verify: 'Verificar',
    busy: 'Verificando…',
    sound: 'Verificado: nada ha cambiado desde que se selló.',
    withdrawn: 'Verificado, pero YA NO ESTÁ VIGENTE.',
    unsound: (n: number) => `NO VERIFICADO: ${n} ${n === 1 ? 'problema' : 'problemas'}. No confíe en este ensayo.`,
    inEnglish: 'El detalle se da en inglés, igual que en «benchcert verify».',
    problems: 'Problemas',
    why: 'Retirado',
    method: 'Otro método da otros valores; no es una manipulación',
    checked: 'Qué se comprobó',
    notProved: 'No queda demostrado',
    details: (n: number) => `Diferencias (${n})`,
    key: (pinned: boolean) => `Clave del libro de registro (${pinned ? 'fijada' : 'sin fijar'})`,
    counts: {
      entries: 'Asientos',
      revisions: 'Revisiones',
      files: 'Archivos sellados',
      recomputed: 'Resultados recalculados',
      documents: 'PDF',
    },
  },
});

const list = (items: readonly Child[]) =>
  h(
    'ul',
    { class: 'points' },
    items.map((item) => h('li', null, item)),
  );

const section = (title: string, items: readonly Child[]): Child =>
  items.length > 0 && h('div', null, h('h3', null, title), list(items));

const remark = ({ subject, message, details }: Remark): Child => [
  h('strong', null, subject),
  english(`: ${message}`),
  details.length > 0 &&
    h(
      'details',
      { open: details.length <= 5 },
      h('summary', null, words().details(details.length)),
      list(details.map(english)),
    ),
];

function report(reply: VerifyReply): Child {
  const say = words();
  const [tone, headline] = !reply.verified
    ? ['bad', say.unsound(reply.problems.length)]
    : reply.withdrawn.length > 0
      ? ['warn', say.withdrawn]
      : ['good', say.sound];
  return [
    notice(tone, h('strong', null, headline)),
    say.inEnglish && h('small', null, say.inEnglish),
    section(say.problems, reply.problems.map(remark)),
    section(say.why, reply.withdrawn.map(english)),
    section(say.method, reply.method_differences.map(remark)),
    section(say.notProved, reply.not_proved.map(english)),
    h(
      'details',
      null,
      h('summary', null, say.checked),
      facts(Object.entries(say.counts).map(([name, text]) => [text, reply.checked[name] ?? 0])),
      list([...reply.keys.map((key) => `${say.key(reply.pinned)}: ${key}`), ...reply.facts.map(english)]),
    ),
  ];
}

/** `checked` is given the headline if the evidence is unsound. */
export function verifyCard(
  run: string,
  signal: AbortSignal,
  checked?: (problem: string | undefined) => void,
): HTMLElement {
  const [button, outcome] = [h('button', { type: 'button' }, words().verify), outcomePlace()];
  const verify = async () => {
    const reply = await get<VerifyReply>(`${runPath(run)}/verify`, signal);
    checked?.(reply.verified ? undefined : words().unsound(reply.problems.length));
    return report(reply);
  };
  button.addEventListener('click', () => void act(button, outcome, words().busy, verify));
  return card(words().title, h('p', { class: 'muted' }, words().about), h('p', null, button), outcome);
}
