import type { Language } from '../../core/wording/language.js';

const en = {
  number: (number: string) => `No. ${number}`,
  draftOf: (name: string) => `Draft of ${name}`,
  unnumbered: 'Unnumbered',
  page: (page: number, count: number) => `Page ${page} of ${count}`,
  footer: 'The results concern only the item tested. Reproduce this document only in full.',
  mark: {
    simulated: 'SIMULATED DATA: NO REAL ITEM WAS TESTED',
    simulatedShort: 'SIMULATED DATA',
    draft: 'DRAFT: NOT AUTHORISED',
    superseded: (by: string) => `SUPERSEDED by ${by}`,
    voided: 'VOID',
  },
  notice: {
    voided: 'Void: this document is no evidence of conformity',
    superseded: 'Superseded: do not rely on this document',
    supersededBy: (by: string) => `Its place was taken by ${by}.`,
    amendment: (number: string) => `Amendment: replaces No. ${number}`,
    reason: (reason: string) => `Reason: ${reason}`,
    change: (what: string, from: string, to: string) => `${what}: ${from} → ${to}`,
    continued: 'Given in full before the provenance.',
  },
  section: { provenance: 'Provenance', verify: 'How to verify', statements: 'Statements and authorisation' },
  field: {
    number: 'Number',
    data: 'Raw data',
    sha256: 'SHA-256 of the data',
    manifest: "SHA-256 of the run's manifest",
    origin: 'Origin of the data',
    original: 'SHA-256 of the original file',
    entry: 'Ledger entry',
    head: 'Last ledger entry at this date',
    ledgerKey: 'Key of the ledger',
    ledger: 'Ledger',
    software: 'Software',
    attachments: 'Attached files',
    cited: 'Too large to attach',
    citedAt: 'Where to get it',
    signature: 'Digital signature',
    fingerprint: "SHA-256 of the key's certificate",
  },
  imported: (from: string, date: string) =>
    `Imported on ${date} from “${from}”. The seal vouches for the data only from that time on.`,
  cited: {
    file: (name: string, bytes: string, hash: string) => `${name}, ${bytes} bytes\nSHA-256 ${hash}`,
    place: (run: string) =>
      `In the laboratory's archive, under runs/${run}. Ask the laboratory for the evidence bundle, which "benchcert export ${run}" makes.`,
  },
  unsealed: 'None: this data is not sealed in an archive.',
  unsigned: 'None: this PDF has no digital signature.',
  signer: {
    laboratory: (subject: string) => `The laboratory's own key: ${subject}.`,
    'self-signed': (subject: string) =>
      `A self-signed key: ${subject}. No authority vouches for it; ask the laboratory for its fingerprint.`,
    'one-off': (subject: string) =>
      `A self-signed key made for this document alone: ${subject}. It does not show who made the document.`,
  },
  verify: {
    benchcert: 'checks that this document and its data are unchanged.',
    attachedOnly: 'checks that this document and its attached files are unchanged.',
    cited:
      'also checks what is too large to attach, and computes the result again from the samples. That takes the bundle or the archive.',
    zip: 'FILE.zip',
    pinned: (cites: boolean) =>
      `checks who signed, and that nothing ${cites ? 'in this PDF ' : ''}has changed. FINGERPRINT is the SHA-256 of the key's certificate: get it from the laboratory, not from this page.`,
    bundle: "Add --bundle FILE.zip, the laboratory's evidence bundle, to see whether the document stood at its export.",
    key: 'FINGERPRINT',
    pdfsig: 'shows, without benchcert, who signed and whether the file has changed since.',
    pdfdetach: 'saves the attached files, without benchcert.',
    file: 'FILE.pdf',
  },
  accreditation: 'This document claims no accreditation.',
  testedBy: 'Tested by',
  authorisedBy: 'Authorised by',
  notAuthorised: 'Nobody: this is a draft',
  draftCaption: 'It is not authorised until a named person issues it.',
  issuedOn: (date: string) => `Issued ${date}`,
  signHere: 'Signature',
};

const es: typeof en = {
  number: (number) => `N.º ${number}`,
  draftOf: (name) => `Borrador de ${name}`,
  unnumbered: 'Sin número',
  page: (page, count) => `Página ${page} de ${count}`,
  footer: 'Los resultados se refieren solo al ítem ensayado. Este documento solo puede reproducirse íntegro.',
  mark: {
    simulated: 'DATOS SIMULADOS: NO SE ENSAYÓ NINGÚN ÍTEM REAL',
    simulatedShort: 'DATOS SIMULADOS',
    draft: 'BORRADOR: SIN AUTORIZAR',
    superseded: (by) => `SUSTITUIDO por ${by}`,
    voided: 'ANULADO',
  },
  notice: {
    voided: 'Anulado: este documento no demuestra conformidad',
    superseded: 'Sustituido: no utilice este documento',
    supersededBy: (by) => `Lo sustituye ${by}.`,
    amendment: (number) => `Enmienda: sustituye al n.º ${number}`,
    reason: (reason) => `Motivo: ${reason}`,
    change: (what, from, to) => `${what}: ${from} → ${to}`,
    continued: 'Figura completo antes de la procedencia.',
  },
  section: { provenance: 'Procedencia', verify: 'Cómo verificarlo', statements: 'Declaraciones y autorización' },
  field: {
    number: 'Número',
    data: 'Datos brutos',
    sha256: 'SHA-256 de los datos',
    manifest: 'SHA-256 del manifiesto',
    origin: 'Origen de los datos',
    original: 'SHA-256 del archivo original',
    entry: 'Asiento del libro de registro',
    head: 'Último asiento a esta fecha',
    ledgerKey: 'Clave del libro de registro',
    ledger: 'Libro de registro',
    software: 'Software',
    attachments: 'Archivos adjuntos',
    cited: 'Demasiado grande para adjuntarlo',
    citedAt: 'Dónde obtenerlo',
    signature: 'Firma digital',
    fingerprint: 'SHA-256 del certificado digital',
  },
  imported: (from, date) =>
    `Importados el ${date} de «${from}». El sello solo responde de los datos desde ese momento.`,
  cited: {
    file: (name, bytes, hash) => `${name}, ${bytes} bytes\nSHA-256 ${hash}`,
    place: (run) =>
      `En el archivo del laboratorio, en runs/${run}. Pida al laboratorio el paquete de evidencias, que se crea con «benchcert export ${run}».`,
  },
  unsealed: 'Ninguno: estos datos no están sellados en un archivo.',
  unsigned: 'Ninguna: este PDF no lleva firma digital.',
  signer: {
    laboratory: (subject) => `Clave propia del laboratorio: ${subject}.`,
    'self-signed': (subject) =>
      `Clave autofirmada: ${subject}. Ninguna autoridad la avala; pida su huella al laboratorio.`,
    'one-off': (subject) =>
      `Clave autofirmada creada solo para este documento: ${subject}. No demuestra quién lo elaboró.`,
  },
  verify: {
    benchcert: 'comprueba que este documento y sus datos no han cambiado.',
    attachedOnly: 'comprueba que este documento y sus archivos adjuntos no han cambiado.',
    cited:
      'comprueba además lo que no se adjunta, y recalcula el resultado a partir de las muestras. Para ello hace falta el paquete o el archivo del laboratorio.',
    zip: 'ARCHIVO.zip',
    pinned: (cites) =>
      `comprueba quién firmó y que nada ha cambiado${cites ? ' en este PDF' : ''}. HUELLA es el SHA-256 del certificado digital: pídala al laboratorio, no la tome de esta página.`,
    bundle:
      'Añada --bundle ARCHIVO.zip, el paquete de evidencias, para ver si el documento seguía vigente al exportarlo.',
    key: 'HUELLA',
    pdfsig: 'muestra, sin benchcert, quién firmó y si el archivo cambió después.',
    pdfdetach: 'guarda los archivos adjuntos, sin benchcert.',
    file: 'ARCHIVO.pdf',
  },
  accreditation: 'Este documento no declara ninguna acreditación.',
  testedBy: 'Ensayado por',
  authorisedBy: 'Autorizado por',
  notAuthorised: 'Nadie: es un borrador',
  draftCaption: 'No está autorizado hasta que lo emita una persona identificada.',
  issuedOn: (date) => `Emitido el ${date}`,
  signHere: 'Firma',
};

export type FrameWording = typeof en;

/** The words that every kind of document has. */
export const FRAME_WORDING: Readonly<Record<Language, FrameWording>> = { en, es };
