import type { Language } from '../core/wording/language.js';
import { utc } from './authorisation.js';
import type { Imported, LedgerMark } from './document.js';
import { COLOUR, SMALL, STRONG } from './layout/style.js';
import { drawTable, type Field, stated } from './layout/table.js';
import type { Frame } from './open-document.js';
import { FRAME_WORDING } from './wording/frame.js';

const PLAIN = { ...SMALL, colour: COLOUR.ink };
const COMMAND = { ...STRONG, size: SMALL.size };

const markText = (mark?: LedgerMark) => mark && `${mark.sequence} · ${mark.hash}`;

export const importedText = ({ from, at }: Imported, language: Language): string =>
  FRAME_WORDING[language].imported(from, utc(new Date(at)));

function fieldsOf({ options, words, display }: Frame, more: readonly Field[]): Field[] {
  const { number, authorisedBy, provenance = {}, attachments = [], signer } = options;
  const { ledger } = provenance;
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
    [field.signature, signer ? words.signer[signer.kind](signer.subject) : words.unsigned],
    [field.fingerprint, signer?.fingerprint],
  ]);
}

/** Only the checks that this document allows. */
function checksOf({ options: { signer, attachments = [], authorisedBy }, words: { verify } }: Frame): Field[] {
  const attached = attachments.length > 0;
  const command = `benchcert verify ${verify.file}`;
  return stated([
    // Nobody could be asked for the fingerprint of a one-off key.
    signer && signer.kind !== 'one-off'
      ? [`${command} --key ${verify.key}`, authorisedBy ? `${verify.pinned} ${verify.bundle}` : verify.pinned]
      : [command, signer || attached ? verify.benchcert : undefined],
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
