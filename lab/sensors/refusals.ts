import { InputError, quote } from '../../core/errors.js';
import type { Translated } from '../../core/wording/language.js';

/** Why a channel is not zeroed or calibrated. `state`: the request is sound, but the bench is not fit for it now. */
export class SensorRefusal extends InputError {
  constructor(
    readonly kind: 'request' | 'state',
    readonly text: Translated,
  ) {
    super(text.en);
  }
}

const state = (en: string, es: string) => new SensorRefusal('state', { en, es });
const request = (en: string, es: string) => new SensorRefusal('request', { en, es });
const figure = (value: number, unit: string) => `${Number(value.toPrecision(3))} ${unit}`.trim();
const cifra = (value: number, unit: string) => figure(value, unit).replace('.', ',');

export const refuse = {
  runOpen: (bench: string) =>
    state(`a run is open on ${bench}; stop it first`, `hay un ensayo abierto en ${bench}; termínelo antes`),
  standby: (bench: string) =>
    state(`another recorder has ${bench}; use its console`, `otro registrador tiene ${bench}; use su consola`),
  shipped: (bench: string) =>
    state(
      `${bench} is a shipped bench, whose file is never changed; make your own with "init --bench ${bench}"`,
      `${bench} es un banco de ejemplo, cuyo archivo no se modifica; cree el suyo con "init --bench ${bench}"`,
    ),
  otherFile: (path: string) =>
    state(
      `${path} is not the bench file that the recorder has in force; correct any errors in it, and try again`,
      `${path} no es el archivo de banco vigente en el registrador; corrija sus errores, si los tiene, y repita`,
    ),
  silent: (channel: string, seconds: number, fewest: number) =>
    state(
      `${channel} is silent or too slow: it needs ${fewest} live samples spread over ${seconds} s; check its source, or average for longer`,
      `${channel} no envía datos o es muy lento: hacen falta ${fewest} muestras en vivo repartidas en ${seconds} s; revise su fuente o promedie más tiempo`,
    ),
  simulated: (channel: string) =>
    state(
      `the samples of ${channel} are simulated; connect the sensor`,
      `las muestras de ${channel} son simuladas; conecte el sensor`,
    ),
  twoSources: (channel: string) =>
    state(
      `more than one source sends ${channel}; stop all but the sensor's own`,
      `más de una fuente envía ${channel}; deje solo la del sensor`,
    ),
  otherConversion: (channel: string) =>
    state(
      `the source of ${channel} goes by another bench file; give its agent a copy of the recorder's`,
      `la fuente de ${channel} usa otro archivo de banco; dé a su agente una copia del que tiene el registrador`,
    ),
  noValue: (channel: string) =>
    state(
      `${channel} has readings with no value: its loop is broken or it is off its table; check the sensor and its wiring`,
      `${channel} tiene lecturas sin valor: el lazo está abierto o se sale de su tabla; revise el sensor y su cableado`,
    ),
  unsteady: (channel: string, by: number, allowed: number, unit: string) =>
    state(
      `${channel} is not steady: it varies by ${figure(by, unit)}, and ${figure(allowed, unit)} is allowed; let it settle, and try again`,
      `${channel} no está estable: varía ${cifra(by, unit)} y se admite ${cifra(allowed, unit)}; deje que se estabilice y repita`,
    ),
  fewPoints: (channel: string) =>
    state(
      `${channel} needs two or more points, at references that differ and that move its reading; take another`,
      `${channel} necesita dos o más puntos, con referencias distintas que cambien su lectura; tome otro`,
    ),
  manyPoints: (most: number) =>
    state(
      `a calibration has at most ${most} points; save it, or discard some`,
      `una calibración admite ${most} puntos como máximo; guárdela o descarte alguno`,
    ),
  offLine: (channel: string) =>
    state(
      `a point is further from the line than the accuracy of ${channel} allows; take it again, or state a wider accuracy in the bench file`,
      `un punto se aparta de la recta más de lo que admite la exactitud de ${channel}; repítalo o declare una exactitud más amplia en el archivo de banco`,
    ),
  noSensor: (channel: string, known: readonly string[]) =>
    request(
      `${quote(channel)} is not a sensor in the bench file, which has ${known.join(', ') || 'none'}`,
      `${quote(channel)} no es un sensor del archivo de banco, que tiene ${known.join(', ') || 'ninguno'}`,
    ),
  encoder: (channel: string) =>
    request(
      `${channel} is an encoder, whose scale is its counts; it can only be zeroed`,
      `${channel} es un encóder, cuya escala son sus pulsos; solo se puede poner a cero`,
    ),
  reference: (why: string, unit: string) =>
    request(
      `the reference: ${why}`,
      `escriba el valor del patrón como un número con su unidad y sin separador de miles, por ejemplo "12,5 ${unit}"`,
    ),
  noPoint: (point: number) => request(`there is no point ${point}`, `no existe el punto ${point}`),
  seconds: (least: number, most: number) =>
    request(`average for ${least} to ${most} seconds`, `promedie entre ${cifra(least, '')} y ${most} segundos`),
  words: (what: Translated, most: number) =>
    request(
      `give ${what.en} in one line of 1 to ${most} characters`,
      `indique ${what.es} en una línea de 1 a ${most} caracteres`,
    ),
};
