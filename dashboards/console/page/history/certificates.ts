import type { IssueReply, IssueRequest, RunReply, SiteInfo } from '../../api.js';
import { get, post, request } from '../client.js';
import { type Child, fill, h } from '../dom.js';
import { display, documentFormat, wording } from '../preferences.js';
import { card, field, table, verdictWord } from '../widgets.js';
import { downloadButton } from './download.js';
import {
  act,
  badge,
  common,
  minuteOf,
  notice,
  outcomePlace,
  queryOf,
  runPath,
  select,
  unbroken,
  valuesOf,
} from './parts.js';

const words = wording({
  en: {
    title: 'Certificates and downloads',
    pdf: 'Certificate (PDF)',
    bundle: 'Evidence bundle (ZIP)',
    csv: 'Samples (CSV)',
    xlsx: 'Results and samples (Excel)',
    none: 'None has been issued, so the PDF is a draft.',
    format: 'The PDF is a draft unless one was issued in the language and units chosen above.',
    headings: ['Number', 'State', 'Issued (UTC)', 'By'],
    report: (campaign: string) => `Report of campaign ${campaign}`,
    open: 'Issue a certificate',
    warning: (run: string, verdict: string, units: string) =>
      `This numbers and signs a certificate for ${run} with the verdict ${verdict}, in English and ${units} units, and enters it in the ledger under your name. It can be replaced or voided, but never removed.`,
    by: 'Authorised by',
    choose: 'Choose…',
    reason: 'Reason, if it replaces one in force',
    issue: 'Sign and issue',
    busy: 'Issuing…',
    issued: (number: string) => `Issued as ${number}.`,
  },
  es: {
    title: 'Certificados y descargas',
    pdf: 'Certificado (PDF)',
    bundle: 'Paquete de evidencias (ZIP)',
    csv: 'Muestras (CSV)',
    xlsx: 'Resultados y muestras (Excel)',
    none: 'No se ha emitido ninguno, así que el PDF es un borrador.',
    format: 'El PDF es un borrador salvo que se haya emitido en el idioma y las unidades elegidos arriba.',
    headings: ['Número', 'Estado', 'Emitido (UTC)', 'Por'],
    report: (campaign: string) => `Informe de la campaña ${campaign}`,
    open: 'Emitir un certificado',
    warning: (run: string, verdict: string, units: string) =>
      `Se numera y firma un certificado de ${run} con el veredicto ${verdict}, en español y unidades ${units}, y se anota en el libro de registro a su nombre. Podrá reemplazarse o anularse, pero nunca borrarse.`,
    by: 'Autorizado por',
    choose: 'Elija…',
    reason: 'Motivo, si reemplaza a uno vigente',
    issue: 'Firmar y emitir',
    busy: 'Emitiendo…',
    issued: (number: string) => `Emitido con el número ${number}.`,
  },
});

const TONES = { 'in-force': 'good', replaced: 'warn', void: 'bad' };

function issuedOn({ certificates }: RunReply): Child {
  if (certificates.length === 0) return h('p', { class: 'muted' }, words().none);
  const rows = certificates.map(({ number, campaign, state, issued_at, by }) => [
    [unbroken(number), campaign !== null && h('small', { class: 'below typed' }, words().report(campaign))],
    badge(TONES[state], common().states[state].toUpperCase()),
    unbroken(minuteOf(issued_at)),
    h('div', { class: 'typed' }, by),
  ]);
  return [table(words().headings, rows), h('p', null, h('small', null, words().format))];
}

function issuing(run: RunReply, { signatories }: SiteInfo, refresh: () => Promise<RunReply>): Child {
  const say = words();
  const by =
    signatories.length > 0
      ? select('by', [['', say.choose], ...signatories.map((name) => [name, name] as const)])
      : h('input', { name: 'by', maxlength: 200, autocomplete: 'name' });
  by.required = true;
  const reason = field(say.reason, h('input', { name: 'reason' }));
  const askReason = ({ certificates }: RunReply) =>
    reason.toggleAttribute(
      'hidden',
      !certificates.some(({ state, campaign }) => state === 'in-force' && campaign === null),
    );
  askReason(run);
  const [button, outcome] = [h('button', { class: 'primary' }, say.issue), outcomePlace()];
  const form = h(
    'form',
    { class: 'stack' },
    h('p', null, say.warning(run.name, verdictWord(run.verdict), display().units.toUpperCase())),
    field(say.by, by),
    reason,
    h('p', null, button),
    outcome,
  );
  const issue = async () => {
    const given = valuesOf(form);
    const body: IssueRequest = { by: given.by ?? '', reason: given.reason, ...documentFormat() };
    // By its revision, so that nobody signs one that came after this page was drawn.
    const { number } = await post<IssueReply>(`${runPath(run.name)}/issue`, body);
    form.reset();
    // It is issued whether or not the list can be read again.
    await refresh().then(askReason, () => {});
    return notice('good', say.issued(number));
  };
  form.addEventListener('submit', (event) => {
    event.preventDefault();
    void act(button, outcome, say.busy, issue);
  });
  return h('details', null, h('summary', null, say.open), form);
}

export function certificatesCard(run: RunReply, site: SiteInfo, signal: AbortSignal): HTMLElement {
  const say = words();
  const [issued, outcome] = [h('div', null, issuedOn(run)), outcomePlace()];
  const download = (text: string, path: string) =>
    downloadButton(text, outcome, () => request(`${runPath(run.name)}/${path}`));
  const refresh = async () => {
    const now = await get<RunReply>(runPath(run.name), signal);
    fill(issued, issuedOn(now));
    return now;
  };
  return card(
    say.title,
    issued,
    h(
      'div',
      { class: 'row' },
      download(say.pdf, `certificate${queryOf(documentFormat())}`),
      download(say.bundle, 'bundle'),
      run.input === 'recording' && download(say.csv, 'csv'),
      download(say.xlsx, 'xlsx'),
    ),
    outcome,
    run.voided === null && run.superseded_by === null && issuing(run, site, refresh),
  );
}
