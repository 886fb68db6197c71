import { RIG_WORDING } from '../../core/rigs/index.js';
import type { Result } from '../../core/run/result.js';
import type { Language, Translated } from '../../core/wording/language.js';

const OTHER: Translated = {
  en: 'The procedure is the one that the bench file defines.',
  es: 'El procedimiento es el que define el archivo del banco.',
};

const READINGS: Translated = {
  en: 'The values come from a table of readings, one row for each event; no samples were analysed.',
  es: 'Los valores proceden de una tabla de lecturas, con una fila por evento; no se analizaron muestras.',
};

const PHASES: Translated = {
  en: 'Events are read from the phases of the speed and from the commands.',
  es: 'Los eventos se obtienen de las fases de la velocidad y de las órdenes.',
};

/** Method 3, stage by stage. Shares that a procedure can change stay out. */
const STAGES: readonly Translated[] = [
  {
    en: 'The sensors’ effects are undone first: a held value counts once, readings that no machine could give are left out, and ripple, a drifting zero and a declared lag are allowed for. The whole recording is then divided into rest, speeding up, steady speed and slowing. Rest is a speed that the sensor cannot tell from zero, unless the procedure sets a threshold.',
    es: 'Primero se corrigen los efectos de los sensores: un valor retenido cuenta una sola vez, se descartan las lecturas que ninguna máquina podría dar y se tienen en cuenta el rizado, la deriva del cero y el retardo declarado. Después, todo el registro se divide en reposo, aceleración, régimen y deceleración. Reposo es la velocidad que el sensor no distingue de cero, salvo que el procedimiento fije un umbral.',
  },
  {
    en: 'A start begins at the drive command, or else where the speed leaves rest. A stop begins at the first of these that applies: the brake command, the rise in brake pressure, the end of the drive command, the beginning of the slowing. It ends at the first standstill. A braking that ends short of rest is a snub.',
    es: 'Un arranque empieza con la orden de marcha o, a falta de ella, donde la velocidad deja el reposo. Un frenado empieza según el primero de estos criterios que sea aplicable: la orden de freno, la subida de la presión de freno, el fin de la orden de marcha, el comienzo de la deceleración. Termina en la primera detención. Si no llega al reposo, es un frenado parcial.',
  },
  {
    en: 'A run cannot pass if it has a drive command, a braking or a movement that no event explains, or if another reasonable onset or end would change the verdict. An engineer’s mark overrides the automatic reading, and the certificate then gives both.',
    es: 'Un ensayo no puede cumplir si contiene una orden de marcha, un frenado o un movimiento que ningún evento explica, ni si otro inicio o final razonable cambiaría el veredicto. La marca de un ingeniero prevalece sobre la lectura automática, y el certificado da entonces ambas.',
  },
];

const FIRST_METHOD_WITH_PHASES = 3;

/** A result of an older method is not described as if it had been read from phases. */
export const readsPhases = ({ method }: Result): boolean => Number(method) >= FIRST_METHOD_WITH_PHASES;

/** How a method that reads phases gets from samples to events, as paragraphs. */
export const readingOf = (language: Language): string[] => STAGES.map((stage) => stage[language]);

/** How the test is done, in a few sentences that are true of the method that gave this result. */
export function methodOf(result: Result, language: Language): string {
  const { bench, procedure, input } = result;
  const method = (RIG_WORDING.get(bench.rig)?.methods[procedure] ?? OTHER)[language];
  // The first sentence says what the rig does. The rest is about samples, which a table of readings doesn't have.
  if (input === 'readings') return `${method.split(/(?<=\.) /)[0]} ${READINGS[language]}`;
  return readsPhases(result) ? `${method} ${PHASES[language]}` : method;
}
