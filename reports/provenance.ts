import type { Language } from '../core/wording/language.js';
import { utc } from './authorisation.js';
import type { Imported, LedgerMark } from './document.js';
import { COLOUR, SMALL, STRONG } from './layout/style.js';
import { drawTable, type Field, stated } from './layout/table.js';
import type { Frame } from './open-document.js';
import { FRAME_WORDING } from './wording/frame.js';

const PLAIN = { ...SMALL, colour: COLOUR.ink };
const COMMAND = { ...STRONG, size: SMALL.size };

/** With spaces, which no language reads as a decimal sign. */
const grouped = (count: number) => String(count).replace(/\B(?=(\d{3})+$)/g, '\u00a0');

const markText = (mark?: LedgerMark) => mark && `${mark.sequence} · ${mark.hash}`;

export const importedText = ({ from, at }: Imported, language: Language): string =>
  FRAME_WORDING[language].imported(from, utc(new Date(at)));

function fieldsOf({ options, words, display }: Frame, more: readonly Field[]): Field[] {
  const { number, authorisedBy, provenance = {}, attachments = [], signer } = options;
  const { ledger, cited = [] } = provenance;
  const { field } = words;
  return stated([
    [field.number, authorisedBy && number],
    ...more,
    [field.software, provenance.software],
    [field.data, provenance.data],
    [ledger?.entry ? field.manifest : field.sha256, provenance.sha256],
    [field.original, provenance.imported?.sha256],
    ...[...(provenance.importedRuns ?? [])].map(
      ([run, imported]): Field => [`${field.origin}, ${run}`, importedText(imported, display.language)],
    ),
    [field.ledger, ledger ? undefined : words.unsealed],
    [field.entry, markText(ledger?.entry)],
    [field.head, markText(ledger?.head)],
    [field.ledgerKey, ledger?.keyFingerprint],
    [field.attachments, attachments.map(({ name }) => name).join(', ') || undefined],
    ...cited.map(({ name, bytes, sha256 }): Field => [field.cited, words.cited.file(name, grouped(bytes), sha256)]),
    [field.citedAt, cited.length > 0 ? words.cited.place(provenance.data ?? '') : undefined],
    [field.signature, signer ? words.signer[signer.kind](signer.subject) : words.unsigned],
    [field.fingerprint, signer?.fingerprint],
  ]);
}

/** Only the checks that this document allows. */
function checksOf({ options, words: { verify } }: Frame): Field[] {
  const { signer, attachments = [], authorisedBy, provenance } = options;
  const cites = Boolean(provenance?.cited?.length);
  const pinned = verify.pinned(cites);
  const attached = attachments.length > 0;
  const command = `benchcert verify ${verify.file}`;
  return stated([
    // Nobody could be asked for the fingerprint of a one-off key.
    signer && signer.kind !== 'one-off'
      ? [`${command} --key ${verify.key}`, authorisedBy ? `${pinned} ${verify.bundle}` : pinned]
      : [command, signer || attached ? verify[cites ? 'attachedOnly' : 'benchcert'] : undefined],
    [`${command} --bundle ${verify.zip}`, cites ? verify.cited : undefined],
    [`pdfsig ${verify.file}`, signer && verify.pdfsig],
    [`pdfdetach -saveall ${verify.file}`, attached ? verify.pdfdetach : undefined],
  ]);
}

/** Where the data came from, which key signed, and how a reader checks both. */
export function drawProvenance(frame: Frame, more: readonly Field[]): void {
  const { sheet, words } = frame;
  drawTable<Field>(sheet, {
    title: words.section.provenance,
    rows: fieldsOf(frame, more),
    dense: true,
    columns: [
      { width: 30, cell: ([label]) => ({ text: label, style: SMALL }) },
      { width: 70, cell: ([, value]) => ({ text: value, style: PLAIN }) },
    ],
  });
  drawTable<Field>(sheet, {
    title: words.section.verify,
    rows: checksOf(frame),
    dense: true,
    columns: [
      { width: 30, cell: ([command]) => ({ text: command, style: COMMAND }) },
      { width: 70, cell: ([, effect]) => ({ text: effect, style: PLAIN }) },
    ],
  });
}
