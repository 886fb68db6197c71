import type { Phrases } from './phrases.js';

/** Remarks and photographs. */
export const REMARKS: Phrases = {
  'give a remark, a photograph, or both': 'escriba una observación, adjunte una fotografía, o ambas',
  '{a} is void, so nothing can be added to it': '{a} está anulado, así que no se le puede añadir nada',
  'no run is open on this bench; add it to a sealed run':
    'no hay ningún ensayo abierto en este banco; añádalo a un ensayo sellado',
  'a {a} takes up to {#b} characters; shorten it': 'el texto admite hasta {b} caracteres; acórtelo',
  'a name takes up to {#a} characters': 'un nombre admite hasta {a} caracteres',
  'that run is neither open nor sealed': 'ese ensayo no está abierto ni sellado',
  'a run or a campaign takes up to {#a} photographs, and {#b} remarks in all':
    'un ensayo o una campaña admite hasta {a} fotografías y {b} observaciones en total',
  'a photograph or a remark has just been added to {a}; check it, and issue again':
    'se acaba de añadir una fotografía o una observación a {a}; revísela y emita de nuevo',
  '{#a} photographs are being added; try again in a moment':
    'se están añadiendo {a} fotografías; inténtelo de nuevo en un momento',
  'that photograph is missing or has changed; restore it from a backup':
    'esa fotografía falta o ha cambiado; restáurela de una copia de seguridad',
  'the photograph is neither a JPEG nor a PNG; save it as one of those':
    'la fotografía no es JPEG ni PNG; guárdela en uno de esos formatos',
  'the photograph is a rare kind of JPEG, such as CMYK; save it as an ordinary colour JPEG':
    'la fotografía es un JPEG poco común, como CMYK; guárdela como un JPEG en color corriente',
  'the photograph is damaged ({a}); copy it again, or take another':
    'la fotografía está dañada ({a}); cópiela de nuevo, o tome otra',
  'the photograph has {#a} × {#b} pixels, over the limit of {#c} megapixels and {#d} a side for a {e}; scale it down':
    'la fotografía tiene {a} × {b} píxeles, y un {e} admite {c} megapíxeles y {d} por lado; reduzca su tamaño',
  'the photograph is over the limit of {#a} MiB; scale it down':
    'la fotografía supera el límite de {a} MiB; reduzca su tamaño',
};
