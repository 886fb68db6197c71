import type { Phrases } from './phrases.js';

/** What is wrong with a data file's cells, rows and times. */
export const CELLS: Phrases = {
  '{a} is not a date or clock time like those above; correct it':
    '{a} no es una fecha u hora como las anteriores; corríjala',
  '{a} has no unit, as the other cells do; add it': '{a} no tiene unidad, y las demás celdas sí; añádala',
  '{a} is not a command; write 0 or 1, true or false, on or off':
    '{a} no es una orden; escriba 0 o 1, true o false, on u off',
  '{a} is not a date or time that exists; write it like {b}':
    '{a} no es una fecha u hora que exista; escríbala como {b}',
  '{a} is not a number; correct it or leave the cell empty': '{a} no es un número; corríjalo o deje la celda vacía',
  '{a} is not a number; correct it': '{a} no es un número; corríjalo',
  "{a} is not a number in the column's unit; correct it or leave the cell empty":
    '{a} no es un número en la unidad de la columna; corríjalo o deje la celda vacía',
  '{a} is not written like the times above; write them all alike, time zone included':
    '{a} no está escrito como los tiempos anteriores; escríbalos todos igual, con su zona horaria',
  '{#a} of {#b} cells hold {c} or the like, too many to leave out; correct them or empty them':
    '{a} de {b} celdas contienen {c} o algo parecido, demasiadas para omitirlas; corríjalas o vacíelas',
  'the row has values but no time; fill it in or remove the row':
    'la fila tiene valores pero no tiempo; complételo o quite la fila',
  'the row is over the limit of {#a} characters; check the export':
    'la fila supera el límite de {a} caracteres; revise la exportación',
  'the row is over the limit of {#a} characters; look for a quote that is never closed':
    'la fila supera el límite de {a} caracteres; busque unas comillas sin cerrar',
  'a quote is never closed; close or remove it': 'hay unas comillas sin cerrar; ciérrelas o quítelas',
  '{a} looks like a summary; remove the row, or relabel it if it is a reading':
    '{a} parece un resumen; quite la fila, o cambie su rótulo si es una lectura',
  'the row stops after {#a} of {#b} cells; complete it or remove it':
    'la fila termina tras {a} de {b} celdas; complétela o quítela',
  'the row has {#a} cells but the table has {#b} columns; correct it':
    'la fila tiene {a} celdas y la tabla {b} columnas; corríjala',
  'the row has {#a} cells but the table has {#b} columns; remove the extra ones, and put quotes round any cell that holds the separator':
    'la fila tiene {a} celdas y la tabla {b} columnas; quite las que sobran, y ponga entre comillas las que contengan el separador',
  'the row lacks its series or its time; fill it in or remove the row':
    'a la fila le falta la serie o el tiempo; complétela o quítela',
  'the line has no line end, so its last number may be cut short; if it is whole, end the line':
    'la línea no tiene fin de línea, y su último número puede estar cortado; si está entero, termine la línea',
  'a line with no data breaks the count of samples; remove it, or write NaN if a sample is missing':
    'una línea sin datos rompe la cuenta de muestras; quítela, o escriba NaN si falta una muestra',
  'the row has no date; fill it in, or leave the dates out with {a}':
    'la fila no tiene fecha; complétela, u omita las fechas con {a}',
  'has day and month in another order than the dates above; write them all alike':
    'tiene el día y el mes en otro orden que las fechas anteriores; escríbalas todas igual',
  'the date {a} is ambiguous; give --date-order {b}':
    'la fecha {a} es ambigua; indique el orden del día y el mes (--date-order)',
  'clocks in {a} skipped {b}; give --timezone as an offset':
    'en {a} los relojes se saltaron {b}; indique la zona horaria como desfase',
  'most samples of {a} repeat the time before them; export the time with more decimals, or give {b}':
    'la mayoría de las muestras de {a} repiten el tiempo anterior; exporte el tiempo con más decimales, o indique la frecuencia de muestreo',
  '{a} could each be {b}; choose with --map {c}': 'varias columnas pueden ser {b} ({a}); asigne una',
  '{a} is {b} too; choose one with --map': '{a} también es {b}; asigne solo una columna',
  "every channel's column is empty; check the export":
    'las columnas de todos los canales están vacías; revise la exportación',
  'it holds text, not numbers; choose another with --map': 'contiene texto, no números; asigne otra columna',
  'it holds dates; choose another with --map': 'contiene fechas; asigne otra columna',
};
