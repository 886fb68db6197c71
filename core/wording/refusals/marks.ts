import type { Phrases } from './phrases.js';

/** The onsets, windows and samples left out that an amendment marks. */
export const MARKS: Phrases = {
  'a mark {+a}': 'una marca {a}',
  'must end after it begins': 'debe terminar después de empezar',
  '--window {a}: {+b}': 'ventana {a}: {b}',
  '--exclude {a}: {+b}': 'muestras excluidas {a}: {b}',
  '--mark {a}: {+b}': 'marca {a}: {b}',
  'the recording {+a}': 'el registro {a}',
  'what is judged {+a}': 'lo que se juzga {a}',
  'runs from {a} s to {b} s': 'va de {a} s a {b} s',
  'there is no channel {a}; there are {b}': 'no existe el canal {a}; existen {b}',
  'it has no samples there; the recording {+a}': 'no tiene muestras ahí; el registro {a}',
  'this procedure has no {@a}; it finds {b}': 'este procedimiento no tiene «{a}»; encuentra {b}',
  'the rig does not move after that time': 'la máquina no se mueve después de ese instante',
  'the rig does not move at that time': 'la máquina no se mueve en ese instante',
  '--mark {a} is of the same {b}; give one of them': 'la marca {a} es del mismo evento; deje solo una',
  '{a} is for a recording; a table of readings has no times to mark':
    '{a} es para un registro; una tabla de lecturas no tiene instantes que marcar',
};
