import type { Phrases } from './phrases.js';

/** What the YAML parser and the schema checker say in their own words. */
export const LIBRARIES: Phrases = {
  'Too big: expected string to have <={#a} characters': 'admite como máximo {a} caracteres',
  'Too small: expected string to have >={#a} characters': 'necesita {a} o más caracteres',
  'Too big: expected array to have <={#a} items': 'admite como máximo {a} elementos',
  'Too small: expected array to have >={#a} items': 'necesita {a} o más elementos',
  'Invalid input': 'no es un valor válido',
  'Map keys must be unique': 'la clave está repetida',
  'Tabs are not allowed as indentation': 'no se admiten tabuladores en la sangría',
  'All mapping items must start at the same column':
    'todas las claves de un mismo nivel deben empezar en la misma columna',
  'All sequence items must start at the same column':
    'todos los elementos de una lista deben empezar en la misma columna',
  'Nested mappings are not allowed in compact mappings':
    'revise la sangría de la línea siguiente; un texto con dos puntos va entre comillas',
  'Implicit keys need to be on a single line': 'revise la sangría, y que no falten los dos puntos tras la clave',
  'Implicit map keys need to be followed by map values': 'faltan los dos puntos y un espacio tras la clave',
  'A block sequence may not be used as an implicit map key': 'revise la sangría de la lista',
  'Sequence item without - indicator': 'falta el guion del elemento de la lista',
  'Missing closing {a}quote': 'falta la comilla de cierre ({a})',
  'Flow map in block collection must be sufficiently indented and end with a }': 'falta la llave de cierre, }',
  'Flow sequence in block collection must be sufficiently indented and end with a ]': 'falta el corchete de cierre, ]',
  'Missing , between flow map items': 'falta una coma entre los elementos',
  'Missing , or : between flow map items': 'falta una coma o dos puntos entre los elementos',
  'Unexpected scalar at node end': 'sobra texto al final del valor',
  'Unresolved alias (the anchor must be set before the alias): {a}': 'el alias {a} se usa antes de definirlo',
};
