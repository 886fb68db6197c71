import type { Phrases } from './phrases.js';

/** The checks that every request goes through, and the server's own limits. */
export const REQUESTS: Phrases = {
  'the request: {+a}': 'la solicitud: {a}',
  'the request is over the limit of {#a} KiB': 'la solicitud supera el límite de {a} KiB',
  'send JSON, with "Content-Type: application/json"': 'envíe JSON, con "Content-Type: application/json"',
  'there is no {a} {b}; docs/reference/api.md lists what there is':
    'no existe {a} {b}; recargue la página, por si el servidor es de otra versión',
  'the console has no such file': 'la consola no tiene ese archivo',
  "that is not the console's token": 'ese no es el token de la consola',
  'too many wrong tokens; try again in a minute':
    'demasiados tokens incorrectos; inténtelo de nuevo dentro de un minuto',
  'the console is not known as {a}; use its address, or see console.names':
    'la consola no responde al nombre {a}; use su dirección, o vea console.names',
  'the console takes no requests from other web sites': 'la consola no acepta solicitudes de otros sitios web',
  'log in to the console, or send its token as "Authorization: Bearer TOKEN"': 'inicie sesión en la consola',
  '{#a} pages are listening already; close one': 'ya hay {a} páginas conectadas; cierre una',
  'the console is busy; try again in a moment': 'la consola está ocupada; inténtelo de nuevo en un momento',
  'the console is stopping': 'la consola se está cerrando',
  'the work could not be started: {a}': 'no se pudo iniciar la tarea: {a}',
  'the work was cut short, perhaps for lack of memory; recording goes on':
    'la tarea se interrumpió, quizá por falta de memoria; el registro continúa',
  'the file is over the limit of {#a} MiB; use "benchcert analyse" for it':
    'el archivo supera el límite de {a} MiB; analícelo con "benchcert analyse"',
  'the file is empty; send it as the body of the request': 'el archivo está vacío',
  '{#a} files are being analysed; try again when one is done':
    'se están analizando {a} archivos; inténtelo de nuevo cuando termine uno',
  'must be a whole number from 1 to {#a}': 'debe ser un número entero de 1 a {a}',
  'must be less than "to"': 'debe ser menor que el final',
  'a comparison takes 2 to {#a} runs, not {#b}': 'una comparación admite de 2 a {a} ensayos, no {b}',
  '{a} is named twice; give different runs, or revisions of one':
    '{a} figura dos veces; elija ensayos distintos, o revisiones de uno',
  '--verdict {a} is not one of {b}': 'el veredicto {a} no es uno de {b}',
  '--limit {a} must be a whole number from 1': 'el límite {a} debe ser un número entero desde 1',
  '--from {a} is after --to {b}; swap them': 'el inicio, {a}, es posterior al final, {b}; intercámbielos',
  'no run has a metric {a}; give one of {b}': 'ningún ensayo tiene la magnitud {a}; elija una de {b}',
  '--timezone {a} is not a time zone; {b}': '{a} no es una zona horaria; escríbala como America/Argentina/Cordoba',
  '--map gives {a} twice; keep one': 'el canal {a} está asignado dos veces; deje una',
  'the readings mix lengths and angles; give all motion in one or the other':
    'las lecturas mezclan longitudes y ángulos; dé todo el movimiento de una sola forma',
  'reading {#a} of {@b} is negative; metrics are magnitudes, so leave the sign out':
    'la lectura {a} de «{b}» es negativa; quite el signo',
};
