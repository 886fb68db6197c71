import type { Result } from '../../core/run/result.js';
import type { Language, Translated } from '../../core/wording/language.js';

const TRAVEL: Translated = {
  en: 'The start is measured from its onset to the steady speed, and the stop from its onset to standstill.',
  es: 'El arranque se mide desde su inicio hasta la velocidad de régimen, y el frenado, desde su inicio hasta el reposo.',
};

const travel = (en: string, es: string): Translated => ({ en: `${en} ${TRAVEL.en}`, es: `${es} ${TRAVEL.es}` });

/** By rig and procedure. Figures that a bench file can change stay out of these: they are in the set-up. */
const METHODS: Readonly<Record<string, Translated>> = {
  'brake-dynamometer stop': {
    en: 'The wheel is pressed on a flywheel that holds the prescribed energy, and its brake brings the flywheel to rest. The mean deceleration is v₀²/2s at the track, from brake onset to standstill.',
    es: 'La rueda se apoya sobre un volante que almacena la energía prescrita, y su freno lo detiene. La deceleración media es v₀²/2s en la pista, desde el inicio del frenado hasta el reposo.',
  },
  'brake-dynamometer spin-up': {
    en: 'The drive brings the flywheel from rest to the target speed. The rise in speed is timed and compared with a first-order model.',
    es: 'El accionamiento lleva el volante del reposo a la velocidad objetivo. La subida de velocidad se cronometra y se compara con un modelo de primer orden.',
  },
  'brake-dynamometer coast-down': {
    en: 'The flywheel slows freely, with the drive declutched and the wheel clear. Bearing and windage drag are fitted to its speed by least squares.',
    es: 'El volante pierde velocidad libremente, desembragado y sin la rueda. Los arrastres de rodamientos y de ventilación se ajustan a su velocidad por mínimos cuadrados.',
  },
  'platform-lift lift': travel(
    'The motors raise the loaded platform from rest and stop it.',
    'Los motores elevan la plataforma cargada desde el reposo y la detienen.',
  ),
  'platform-lift lower': travel(
    'The motors lower the loaded platform from rest and stop it.',
    'Los motores bajan la plataforma cargada desde el reposo y la detienen.',
  ),
  'counterbalance-hoist lift': travel(
    'The cylinder raises the load from rest and stops it.',
    'El cilindro eleva la carga desde el reposo y la detiene.',
  ),
  'counterbalance-hoist lower': travel(
    'The cylinder lowers the load against the counterbalance valve and stops it.',
    'El cilindro baja la carga contra la válvula de contrabalance y la detiene.',
  ),
  'counterbalance-hoist hold': {
    en: 'The load hangs on the counterbalance valve with the directional valve centred. Drift is the change of position over time in the worst stretch of the hold.',
    es: 'La carga queda retenida por la válvula de contrabalance, con la válvula direccional centrada. La deriva es el cambio de posición por unidad de tiempo en el peor tramo de la retención.',
  },
  'hydraulic-motor start': {
    en: 'The motor raises the loaded arm from rest and level through the sweep angle. The starting torque follows from the sweep time, the inertia and the weight of the arm.',
    es: 'El motor eleva el brazo cargado, desde el reposo en horizontal, a lo largo del ángulo de barrido. El par de arranque se deduce del tiempo de barrido, la inercia y el peso del brazo.',
  },
  'hydraulic-motor revolution': {
    en: 'The motor turns the loaded arm continuously. In each whole turn, the mean speed on the way down is compared with that on the way up.',
    es: 'El motor hace girar el brazo cargado de forma continua. En cada vuelta completa, la velocidad media de bajada se compara con la de subida.',
  },
  'drum-tipper cycle': {
    en: 'The cylinders raise the arm while the gearmotor tips the drum. The cycle is timed, and the height and tilt are taken at rest after it.',
    es: 'Los cilindros elevan el brazo mientras el motorreductor vuelca el tambor. Se cronometra el ciclo, y la altura y la inclinación se toman en reposo al terminar.',
  },
  'generic motion': travel(
    'The machine starts from rest and stops.',
    'La máquina arranca desde el reposo y se detiene.',
  ),
  'generic start': {
    en: 'The machine starts from rest. Each start is measured from its onset to the steady speed.',
    es: 'La máquina arranca desde el reposo. Cada arranque se mide desde su inicio hasta la velocidad de régimen.',
  },
  'generic stop': {
    en: 'The moving machine is brought to rest. Each stop is measured from its onset to standstill.',
    es: 'La máquina en marcha se lleva al reposo. Cada frenado se mide desde su inicio hasta el reposo.',
  },
};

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
  const method = (METHODS[`${bench.rig} ${procedure}`] ?? OTHER)[language];
  // The first sentence says what the rig does. The rest is about samples, which a table of readings doesn't have.
  if (input === 'readings') return `${method.split(/(?<=\.) /)[0]} ${READINGS[language]}`;
  return readsPhases(result) ? `${method} ${PHASES[language]}` : method;
}
