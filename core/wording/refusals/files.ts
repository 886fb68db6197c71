import type { Phrases } from './phrases.js';

/** A data file that is dropped on the page. */
export const FILES: Phrases = {
  '{a}, line {#b}, column {c}: {+d}': '{a}, línea {b}, columna {c}: {d}',
  '{a}, line {#b}: {+d}': '{a}, línea {b}: {d}',
  '{a}, column {c}: {+d}': '{a}, columna {c}: {d}',
  'the row has {#a} of {#b} cells; correct it': 'la fila tiene {a} de {b} celdas; corríjala',
  'the row has no time; export it again, and keep the time column':
    'la fila no tiene tiempo; exporte de nuevo, con la columna de tiempo',
  'unknown unit {a}; correct it, or give the unit with {b}':
    'unidad desconocida {a}; corríjala, o indique la unidad al asignar la columna',
  "{a} has no unit, and the bench doesn't know it; give one with {b} (1 for a pure number)":
    '{a} no tiene unidad, y el banco no la conoce; indíquela al asignar la columna (1 si no tiene)',
  'the header says {a} and the row below {b}; choose with {c}':
    'el encabezado dice {a} y la fila siguiente {b}; elija la unidad al asignar la columna',
  '{+a}; write the unit in the header, in brackets, or use {b}':
    '{a}; escriba la unidad en el encabezado, entre paréntesis, o indíquela al asignar la columna',
  'no column is a channel of bench {a}; {b}':
    'ninguna columna es un canal del banco {a}; asigne las columnas, o elija otro banco',
  'the time could be hours and minutes, or minutes and seconds; export it as hh:mm:ss':
    'el tiempo puede ser horas y minutos, o minutos y segundos; expórtelo como hh:mm:ss',
  'clocks in {a} showed this time twice; give --timezone as an offset, like +01:00':
    'en {a} esta hora se dio dos veces; indique la zona horaria como desfase, por ejemplo +01:00',
  'it lies outside its record, so the file is damaged; export it again':
    'queda fuera de su registro, así que el archivo está dañado; expórtelo de nuevo',
};
