import type { Phrases } from './phrases.js';

/** Setting a bench up, and connecting its device. */
export const SETUP: Phrases = {
  'there is a bench {a} already; choose another name': 'ya hay un banco {a}; elija otro nombre',
  "{a}: a bench's name has up to 64 letters, digits, - and _":
    '{a}: el nombre de un banco lleva hasta 64 letras, cifras, - y _',
  '{a} exists already; edit it, or choose another name': '{a} ya existe; edítelo o elija otro nombre',
  'the console adds none past {#a} benches': 'la consola no añade más de {a} bancos',
  'the file is not valid YAML; correct its errors first': 'el archivo no es YAML válido; corrija antes sus errores',
  'must stay {a}, under which its runs are kept': 'debe seguir siendo {a}, con el que se guardan sus ensayos',
  'there is no template {a}; choose {b}': 'no existe la plantilla {a}; elija entre {b}',
  'this console may not change bench files; allow it with "console.editing: true" in the site config':
    'esta consola no puede cambiar archivos de banco; permítalo con "console.editing: true" en la configuración del sitio',
  'there is no site config to keep this in; run "benchcert init", and "serve" in its folder':
    'no hay una configuración del sitio donde guardarlo; ejecute "benchcert init", y "serve" en su carpeta',
  '{a} is a shipped bench, which is never changed; copy it with "init --bench {b}"':
    '{a} es un banco incluido, que nunca se modifica; cópielo con "init --bench {b}"',
  '{a} is gone; put it back': '{a} ya no está; vuelva a ponerlo',
  'a run is open on {a}; stop it first': 'hay un ensayo abierto en {a}; deténgalo antes',
  '{a} is no serial port of this machine; plug it in, or list it in the site config':
    '{a} no es un puerto serie de este equipo; conéctelo, o inclúyalo en la configuración del sitio',
  'no agent of {a} reads {b} here; load the page again': 'ningún agente de {a} lee {b} aquí; recargue la página',
  'the device now sends {#a} columns; look at them again': 'el dispositivo envía ahora {a} columnas; revíselas',
  '{a} is no recorded channel of bench {b}; add it under channels first':
    '{a} no es un canal registrado del banco {b}; añádalo antes en channels',
  'two columns are given as {a}; keep one': 'hay dos columnas asignadas a {a}; deje una',
  'give at least one column a channel': 'asigne un canal al menos a una columna',
};
