import type { Language, Translated } from '../../core/language.js';
import type { Result } from '../../core/result.js';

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

/** How the test is done, in a sentence or two. */
export function methodOf({ bench, procedure, input }: Result, language: Language): string {
  const method = (METHODS[`${bench.rig} ${procedure}`] ?? OTHER)[language];
  // The first sentence says what the rig does. The rest is about samples, which a table of readings doesn't have.
  return input === 'readings' ? `${method.split(/(?<=\.) /)[0]} ${READINGS[language]}` : method;
}
