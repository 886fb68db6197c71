/** Where the reading of a recording is in doubt, and where an engineer has settled it. */
export const READING_WORDING = {
  'run-out': {
    code: 'assumed',
    en: '{channel} gives no true reading below {speed}, from {at}, so the standstill is extrapolated from the readings before. Times in all: {count}.',
    es: '{channel} no da lecturas válidas por debajo de {speed}, desde {at}, así que la detención se extrapola de las lecturas anteriores. Veces en total: {count}.',
  },
  'no-plateau': {
    code: 'assumed',
    en: 'The speed never holds after the start, so its top at {at} stands in for the steady speed.',
    es: 'La velocidad no se estabiliza tras el arranque, así que su máximo en {at} se toma como velocidad de régimen.',
  },
  'optional-missing': {
    code: 'assumed',
    en: 'The onset ({term}) is timed without {channel}, which was not recorded. Any dead time before the rig answers it is left out, so times and distances may be shorter than they were.',
    es: 'El inicio ({term}) se mide sin {channel}, que no se registró. Queda fuera el tiempo muerto hasta que el banco responde, así que los tiempos y las distancias pueden ser menores que los reales.',
  },
  twitches: {
    code: 'assumed',
    en: 'Movements too faint or too brief to be events were passed over: {count} in all, the first at {at}.',
    es: 'Se pasaron por alto movimientos demasiado débiles o breves para ser eventos: {count} en total, el primero en {at}.',
  },
  'peak-between-events': {
    code: 'assumed',
    en: 'The limit on {term} names no event, so it holds for every sample. The highest is {value}, at {at}.',
    es: 'El límite de {term} no nombra ningún evento, así que rige para todas las muestras. La mayor es de {value}, en {at}.',
  },
  'outlier-may-be-real': {
    code: 'spike',
    en: 'A lone reading of {channel} at {at} was left out. If it was real, {term} reached about {value} and does not pass. Sample faster, or leave it out with --exclude if it is known to be false.',
    es: 'Se descartó una lectura aislada de {channel} en {at}. Si fue real, {term} llegó a unos {value} y no cumple. Aumente la frecuencia de muestreo, o descártela con --exclude si se sabe que es falsa.',
  },
  'unexplained-movement': {
    code: 'unexplained',
    en: 'The rig moves from {at} for {length}, and no event accounts for that. Times in all: {count}. Mark the event, or leave that part out with --window.',
    es: 'El banco se mueve desde {at} durante {length} sin que ningún evento lo explique. Veces en total: {count}. Marque el evento o deje fuera esa parte con --window.',
  },
  'unexplained-drive': {
    code: 'unexplained',
    en: '{channel} is active from {at} for {length}, and the rig does not move. Times in all: {count}. If that was no part of the test, leave it out with --window.',
    es: '{channel} está activa desde {at} durante {length} y el banco no se mueve. Veces en total: {count}. Si no formaba parte del ensayo, déjelo fuera con --window.',
  },
  'unexplained-braking': {
    code: 'unexplained',
    en: 'The brake is on from {at} for {length} with the rig in motion, and no stop or snub accounts for that. Times in all: {count}. Mark the event, or leave that part out with --window.',
    es: 'El freno está aplicado desde {at} durante {length} con el banco en movimiento, y ningún frenado lo explica. Veces en total: {count}. Marque el evento o deje fuera esa parte con --window.',
  },
  'command-inverted': {
    code: 'unexplained',
    en: '{channel} looks inverted: it is off while the rig obeys it and on otherwise, so it was not used. If so, give that channel “active: {level}” in the bench file.',
    es: '{channel} parece invertida: está inactiva mientras el banco la obedece y activa el resto del tiempo, así que no se usó. Si es así, ponga «active: {level}» en ese canal del archivo del banco.',
  },
  'creeps-on': {
    code: 'ambiguous',
    en: 'After the stop at {at}, {channel} still shows about {speed}, which is more than its accuracy explains: the load creeps, or the zero has drifted. Set thresholds.standstill in the bench file, or fix the stop’s end with --mark.',
    es: 'Tras el frenado en {at}, {channel} aún indica unos {speed}, más de lo que explica su exactitud: la carga se desliza o el cero ha derivado. Defina thresholds.standstill en el archivo del banco o fije el final del frenado con --mark.',
  },
  ambiguous: {
    code: 'ambiguous',
    en: 'The event can be read in two ways, and the verdict depends on which: {term} is {value}, or else {other}. Settle it with --mark {mark} or --mark {other_mark}.',
    es: 'El evento admite dos lecturas y el veredicto depende de cuál se elija: {term} de {value} o bien de {other}. Decídalo con --mark {mark} o --mark {other_mark}.',
  },
  'other-reading': {
    code: 'ambiguous',
    en: 'The event can be read in two ways: {term} is {value}, or else {other}. To settle which, give --mark {mark} or --mark {other_mark}.',
    es: 'El evento admite dos lecturas: {term} de {value} o bien de {other}. Para decidir cuál, indique --mark {mark} o --mark {other_mark}.',
  },
  'marked-event': {
    code: 'marked',
    en: 'An engineer’s mark ({mark}) fixes this event ({term}). The automatic reading had it from {from} to {to}.',
    es: 'Una marca del ingeniero ({mark}) fija este evento ({term}). La lectura automática lo situaba de {from} a {to}.',
  },
  'marked-new-event': {
    code: 'marked',
    en: 'An engineer’s mark ({mark}) fixes this event ({term}). The automatic reading found none there.',
    es: 'Una marca del ingeniero ({mark}) fija este evento ({term}). La lectura automática no encontró ninguno ahí.',
  },
  'marked-samples': {
    code: 'marked',
    en: 'By an engineer’s mark, the samples of {channel} from {from} to {to} were left out.',
    es: 'Por una marca del ingeniero, se descartaron las muestras de {channel} de {from} a {to}.',
  },
  'marked-window': {
    code: 'marked',
    en: 'By an engineer’s mark, only the recording from {from} to {to} was judged.',
    es: 'Por una marca del ingeniero, solo se evaluó el registro de {from} a {to}.',
  },
} as const;
