import type { Phrases } from './phrases.js';

/** YAML, bench files and their formulas. */
export const BENCH_FILES: Phrases = {
  'the file: {+a}': 'el archivo: {a}',
  'longer than the limit of 256 KiB': 'supera el límite de 256 KiB',
  'nested deeper than the limit of {#a}': 'supera el límite de {a} niveles',
  'is nested deeper than the limit of {#a}': 'supera el límite de {a} niveles',
  'is longer than the limit of {#a} characters': 'supera el límite de {a} caracteres',
  'has more than the limit of {#a} {b}': 'supera el límite de {a} elementos',
  'has more than the limit of {#a}': 'supera el límite de {a}',
  'the line is indented with a tab, which YAML does not allow; indent it with spaces':
    'la línea está sangrada con un tabulador, que YAML no admite; use espacios',
  'the line has a non-breaking space, as text copied from a page or a document may; type an ordinary space in its place':
    'la línea tiene un espacio de no separación, habitual en texto copiado; escriba un espacio normal en su lugar',
  'is missing; start the file with "version: {#a}"': 'falta; empiece el archivo con "version: {a}"',
  'is a number, so leave out the quotes': 'es un número, así que quite las comillas',
  'is {a}, but this benchcert reads version {#b}; a newer file needs a newer benchcert':
    'es {a}, pero este benchcert lee la versión {b}; un archivo más nuevo necesita un benchcert más nuevo',
  "no bench {a}: give a bench file's path, or one of {b}":
    'no existe el banco {a}: indique la ruta de un archivo de banco, o uno de {b}',
  "the trigger's runs could not be analysed: {+a}": 'no se podrían analizar los ensayos del disparador: {a}',
  'Correct trigger.settings, or set "armed: false" and give them to "run arm"':
    'Corrija trigger.settings, o ponga "armed: false" e indíquelos al armar el disparador',
  'bench {a}: the rig does not predict {b}, so its prediction needs a value':
    'banco {a}: el modelo no predice {b}, así que su predicción necesita un valor',
  'the bench file gives {a} in {b}, but the data gives it in {c}':
    'el archivo del banco da {a} en {b}, pero los datos lo dan en {c}',
  '{a} needs "of reading" or "of span" after it': '{a} debe ir seguido de "of reading" o de "of span"',
  '{a} must be a share of the value, such as 1 %': '{a} debe ser una fracción del valor, como 1 %',
  '{a} must be above zero and at most 1 MHz': '{a} debe ser mayor que cero y como máximo 1 MHz',
  '{a} is not a JSON path; write it like sensor.values[0]': '{a} no es una ruta JSON; escríbala como sensor.values[0]',
  '{a} must name one topic, in at most 256 characters, with no +, # or leading $':
    '{a} debe nombrar un solo tema, de hasta 256 caracteres, sin +, # ni $ inicial',
  "{a} is one of benchcert's own topics": '{a} es uno de los temas propios de benchcert',
  '{a} must be a plain number, such as 1 or 0': '{a} debe ser un número sin unidad, como 1 o 0',
  '{a} has a conversion, so the device sends raw readings; leave the unit out':
    '{a} tiene conversión, así que el dispositivo envía lecturas en bruto; quite la unidad',
  'has the same raw reading twice': 'repite una lectura en bruto',
  'is a line number, counted from 1': 'es un número de línea, contado desde 1',
  'is a share of the span, so give a range': 'es una fracción del alcance, así que indique el rango (range)',
  'is due before its own date': 'vence antes de su propia fecha',
  'is only for a command': 'es solo para una señal de mando',
  'is only for a measured figure, and this one is exact': 'es solo para un valor medido, y este es exacto',
  'maps a channel twice': 'asigna un canal dos veces',
  'mfdd_to must be below mfdd_from': 'mfdd_to debe ser menor que mfdd_from',
  'rise_from must be below rise_to': 'rise_from debe ser menor que rise_to',
  'must be at least {#a}': 'debe ser al menos {a}',
  'must go from low to high': 'debe ir de menor a mayor',
  'must have two different ends': 'debe tener dos extremos distintos',
  'needs a channel': 'necesita un canal',
  'needs a channel name of at most 36 characters': 'necesita un nombre de canal de hasta 36 caracteres',
  'needs an end, a duration or both': 'necesita un final, una duración o ambos',
  'needs at least one channel': 'necesita al menos un canal',
  'needs at least one prediction': 'necesita al menos una predicción',
  'needs at least one procedure': 'necesita al menos un procedimiento',
  'needs at least the constant and the linear term': 'necesita al menos el término constante y el lineal',
  'needs at least two points': 'necesita al menos dos puntos',
  'needs exactly one of above, below and edge': 'necesita uno solo de above, below y edge',
  'needs two metrics of the same window, or two channels': 'necesita dos magnitudes de la misma ventana, o dos canales',
  'only a command has edges; give a level with "above" or "below"':
    'solo una señal de mando tiene flancos; indique un nivel con "above" o "below"',
  'runs past address 65535': 'pasa de la dirección 65535',
  'names no channel; make it a constant': 'no nombra ningún canal; conviértalo en una constante',
  'names no channel, so it never changes': 'no nombra ningún canal, así que nunca cambia',
  'names {a}, which has an error: {+b}': 'nombra {a}, que tiene un error: {b}',
  'has no finite value; look for a division by zero': 'no tiene un valor finito; busque una división por cero',
  '{a} has no finite value; look for a division by zero': '{a} no tiene un valor finito; busque una división por cero',
  'a difference of temperatures is not a temperature': 'una diferencia de temperaturas no es una temperatura',
  'lowpass needs a fixed frequency above zero': 'lowpass necesita una frecuencia fija mayor que cero',
  '{a} is not a name here; there are {b}': '{a} no es un nombre conocido aquí; existen {b}',
  '{a} is not a function; there are {b}': '{a} no es una función; existen {b}',
  '{a} needs a channel in its brackets': '{a} necesita un canal entre sus paréntesis',
  '{a} varies over the window; take a statistic of it, such as mean({b})':
    '{a} varía dentro de la ventana; tome un estadístico, como mean({b})',
  'has two comparisons in a row; join them with "and"': 'tiene dos comparaciones seguidas; únalas con "and"',
  'has a number that is too large; check its exponent': 'tiene un número demasiado grande; revise el exponente',
};
