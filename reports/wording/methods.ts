import { WHOLE_RUN } from '../../core/bench/own.js';
import { RIG_WORDING } from '../../core/rigs/index.js';
import type { Result, Working } from '../../core/run/result.js';
import { groupBy } from '../../core/run/selection.js';
import type { DisplayOptions } from '../../core/wording/display.js';
import type { Language, Translated } from '../../core/wording/language.js';
import { labelIn } from '../../core/wording/terms.js';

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

const WINDOWS: Translated = {
  en: 'A window is a stretch of the recording that the bench file defines, by a condition or as a plateau. Noise at a threshold does not split one. Each metric is its formula over one window; “first” and “last” are values fitted at its ends, not single samples. Computed channels come from the recorded ones. U includes the accuracy of the sensors and of the constants.',
  es: 'Una ventana es un tramo del registro que el archivo del banco define con una condición o como una meseta. El ruido en un umbral no la divide. Cada magnitud es su fórmula aplicada a una ventana; «first» y «last» son valores ajustados en sus extremos, no muestras sueltas. Los canales calculados se obtienen de los registrados. U incluye la exactitud de los sensores y de las constantes.',
};

const OWN = {
  en: {
    procedure: (name: string) => `The bench file defines the procedure “${name}”.`,
    window: (name: string, metrics: string) => `In each window “${name}” it measures: ${metrics}.`,
    other: (metrics: string) => `By its own formulas it measures: ${metrics}.`,
  },
  es: {
    procedure: (name: string) => `El archivo del banco define el procedimiento «${name}».`,
    window: (name: string, metrics: string) => `En cada ventana «${name}» se mide: ${metrics}.`,
    other: (metrics: string) => `Con sus propias fórmulas se mide: ${metrics}.`,
  },
};

const namesOf = ({ workings = [] }: Result, kind: Working['of']) =>
  workings.flatMap(({ of, name }) => (of === kind ? name : []));

function rigMethod({ bench, procedure }: Result): Translated | undefined {
  const methods = RIG_WORDING.get(bench.rig)?.methods ?? {};
  return Object.hasOwn(methods, procedure) ? methods[procedure] : undefined;
}

/** A procedure of windows alone reads no motion. */
const readsMotion = (result: Result): boolean =>
  rigMethod(result) !== undefined ||
  !result.workings ||
  result.events.some(({ kind, onset_rule }) => onset_rule !== 'window' && kind !== WHOLE_RUN);

/** How a method that reads phases gets from samples to events, as paragraphs. */
export const readingOf = (result: Result, language: Language): string[] =>
  [...(readsMotion(result) ? STAGES : []), ...(namesOf(result, 'metric').length > 0 ? [WINDOWS] : [])].map(
    (stage) => stage[language],
  );

/** What the bench file's own metrics are, window by window. */
function ownMetrics(result: Result, display: DisplayOptions): string[] {
  const [words, windows] = [OWN[display.language], namesOf(result, 'window')];
  const found = namesOf(result, 'metric').map((metric) => {
    const kind = result.events.find(({ metrics }) => Object.hasOwn(metrics, metric))?.kind ?? '';
    return { metric, window: windows.includes(kind) ? kind : '' };
  });
  return groupBy(found, ({ window }) => window).map((alike) => {
    const metrics = alike.map(({ metric }) => labelIn(metric, display)).join(', ');
    return alike[0].window ? words.window(labelIn(alike[0].window, display), metrics) : words.other(metrics);
  });
}

/** How the test is done, in a few sentences that are true of the method that gave this result. */
export function methodOf(result: Result, display: DisplayOptions): string {
  const { language } = display;
  const defined = result.workings ? OWN[language].procedure(labelIn(result.procedure, display)) : OTHER[language];
  const method = rigMethod(result)?.[language];
  // The first sentence says what the rig does. The rest is about samples, which a table of readings doesn't have.
  if (result.input === 'readings') return `${method?.split(/(?<=\.) /)[0] ?? defined} ${READINGS[language]}`;
  const phases = readsPhases(result) && readsMotion(result) ? [PHASES[language]] : [];
  return [method ?? defined, ...phases, ...ownMetrics(result, display)].join(' ');
}
