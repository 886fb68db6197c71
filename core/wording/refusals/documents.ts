import type { Phrases } from './phrases.js';

/** Issuing, amending, voiding and exporting. */
export const DOCUMENTS: Phrases = {
  "give the authorising person's name, in 1 to 200 characters":
    'indique el nombre de quien autoriza, con 1 a 200 caracteres',
  '{a} is not a signatory; the site config lists {b}': '{a} no es un firmante; la configuración del sitio nombra a {b}',
  '--reason takes 1 to {#a} characters': 'el motivo debe tener de 1 a {a} caracteres',
  '{a} has no run in the ledger yet, so there is nothing to report':
    '{a} aún no tiene ensayos en el libro de registro, así que no hay nada que informar',
  '{a} has no run yet, so there is nothing to issue': '{a} aún no tiene ensayos, así que no hay nada que emitir',
  '{a} was issued as {b}; to replace that, say why with --reason':
    '{a} ya se emitió como {b}; para reemplazarlo, indique el motivo',
  'a document on {a} has just been issued or voided; check it, and issue again':
    'se acaba de emitir o anular un documento de {a}; revíselo y emita de nuevo',
  '{a} is superseded by {b}; issue that one': '{a} fue reemplazado por {b}; emita ese',
  '{a} is superseded by {b}; review that revision first': '{a} fue reemplazado por {b}; revise antes esa revisión',
  '{a} is void ({b}), so it cannot be issued': '{a} está anulado ({b}), así que no se puede emitir',
  '{a} is void ({b}), so it cannot be changed': '{a} está anulado ({b}), así que no se puede modificar',
  '{a} is void, so it cannot be changed': '{a} está anulado, así que no se puede modificar',
  '{a} is void already ({b})': '{a} ya está anulado ({b})',
  '{a} is superseded; give {b} for the latest revision': '{a} fue reemplazado; abra {b}, su última revisión',
  '{a} already has a revision {#b}; start from the latest': '{a} ya tiene una revisión {b}; parta de la última',
  '{a} has just joined {b}; check it, and issue again': '{a} acaba de sumarse a {b}; revísela y emita de nuevo',
  'something has just changed in {a}; check it, and issue again':
    'algo acaba de cambiar en {a}; revísela y emita de nuevo',
  'nothing would change; give what to correct, such as --specimen, --set or --mark':
    'no cambiaría nada; indique qué hay que corregir',
  "the number {a} is taken; change the laboratory's numbering":
    'el número {a} ya está usado; cambie la numeración del laboratorio',
  'the conversion of {a} has changed, but the run holds no raw readings that it applies to':
    'la conversión de {a} cambió, pero el ensayo no guarda lecturas en bruto a las que aplicarla',
  "a bundle is signed with the ledger's key, and {a} is {+b}; restore it":
    'el paquete se firma con la clave del libro de registro, y {a} {b}; restáurela',
  'no run in {a} matches; "runs" shows those there are': 'ningún ensayo de {a} coincide',
};
