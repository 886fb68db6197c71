/** What analysis notices. */
export const ANALYSIS_WORDING = {
  'gap-long': {
    code: 'gap',
    en: '{channel} has no samples for {length} from {at}: too long to bridge.',
    es: '{channel} no tiene muestras durante {length} desde {at}: demasiado tiempo para interpolar.',
  },
  'gap-bridged': {
    code: 'gap',
    en: 'Short gaps in {channel} were bridged and added to the uncertainty: {count} in all, the longest {length} at {at}.',
    es: 'Se interpolaron huecos breves en {channel} y se sumaron a la incertidumbre: {count} en total, el mayor de {length} en {at}.',
  },
  'gap-may-hide-event': {
    code: 'gap',
    en: '{channel} has no samples for {length} from {at}: another event may have happened unseen.',
    es: '{channel} no tiene muestras durante {length} desde {at}: pudo ocurrir otro evento sin registrarse.',
  },
  'declared-missing': {
    code: 'gap',
    en: 'The bench has {channel}, but it was not recorded; what stood in for it may make the result look better.',
    es: 'El banco tiene {channel}, pero no se registró; lo que se usó en su lugar puede mejorar el resultado.',
  },
  'begins-inside': {
    code: 'incomplete',
    en: 'The recording begins inside the event ({term}), so its onset is unknown.',
    es: 'El registro empieza dentro del evento ({term}), así que se desconoce su inicio.',
  },
  'ends-inside': {
    code: 'incomplete',
    en: 'The recording ends before the event ({term}) is over.',
    es: 'El registro termina antes de que acabe el evento ({term}).',
  },
  'begins-at-speed': {
    code: 'incomplete',
    en: 'The recording begins with the rig already moving, so that start cannot be judged.',
    es: 'El registro empieza con el banco ya en movimiento, así que ese arranque no puede evaluarse.',
  },
  'ends-at-speed': {
    code: 'incomplete',
    en: 'The recording ends with the rig still moving, so its stop cannot be judged.',
    es: 'El registro termina con el banco aún en movimiento, así que su frenado no puede evaluarse.',
  },
  'no-event': {
    code: 'no-event',
    en: 'The data holds no event of procedure {procedure}.',
    es: 'Los datos no contienen ningún evento del procedimiento {procedure}.',
  },
  'channel-missing': {
    code: 'no-event',
    en: 'The procedure needs the channel {channels}, which was not recorded.',
    es: 'El procedimiento necesita el canal {channels}, que no se registró.',
  },
  'condition-unmet': {
    code: 'conditions',
    en: 'The test was not the one prescribed: {term} was {measured}, outside {low} to {high}.',
    es: 'El ensayo no fue el prescrito: {term} de {measured}, fuera del intervalo de {low} a {high}.',
  },
  'condition-unknown': {
    code: 'conditions',
    en: 'Nothing shows that the test was the one prescribed: {term} was not measured.',
    es: 'Nada demuestra que el ensayo fuera el prescrito: falta la medida de {term}.',
  },
  'when-unknown': {
    code: 'conditions',
    en: 'A limit on {term} is for {setting} “{value}”, which this bench does not have, so it is never checked. In the bench file, write one of: {choices}.',
    es: 'Un límite de {term} es para {setting} «{value}», que este banco no tiene, así que nunca se comprueba. En el archivo del banco, escriba uno de estos: {choices}.',
  },
  'uncommanded-stop': {
    code: 'conditions',
    en: 'The rig stopped with no release in {channel}, so the stop is timed from the motion alone.',
    es: 'El banco se detuvo sin que {channel} se soltara, así que el frenado se mide solo a partir del movimiento.',
  },
  clipped: {
    code: 'clipped',
    en: '{channel} saturated at {at}: its true peak is at least the one shown.',
    es: '{channel} se saturó en {at}: su máximo real es al menos el indicado.',
  },
  frozen: {
    code: 'stuck',
    en: '{channel} froze on one value at {at}.',
    es: 'El canal {channel} se quedó fijo en un valor en {at}.',
  },
  dead: {
    code: 'stuck',
    en: '{channel} shows no response at all; check the sensor and its wiring.',
    es: '{channel} no muestra ninguna respuesta; revise el sensor y su cableado.',
  },
  'sudden-zero': {
    code: 'stuck',
    en: 'The motion in {channel} ends all at once near {at}: the sensor died, or the rig hit a stop.',
    es: 'El movimiento en {channel} cesa de golpe cerca de {at}: el sensor falló o el banco chocó con un tope.',
  },
  'position-jump': {
    code: 'stuck',
    en: '{channel} leaps at {at}, faster than anything can move: the sensor had frozen, slipped or was reset.',
    es: '{channel} salta en {at}, más rápido que cualquier movimiento: el sensor se detuvo, patinó o se puso a cero.',
  },
  undersampled: {
    code: 'undersampled',
    en: '{channel} has too few samples across the event or its peak; sample faster.',
    es: '{channel} tiene muy pocas muestras en el evento o en su pico; aumente la frecuencia de muestreo.',
  },
  'calibration-overdue': {
    code: 'calibration',
    en: 'The calibration of {channel} was due on {due}, before the test on {day}.',
    es: 'La calibración de {channel} venció el {due}, antes del ensayo del {day}.',
  },
  'calibration-later': {
    code: 'calibration',
    en: 'The calibration of {channel} is dated {date}, after the test on {day}.',
    es: 'La calibración de {channel} es del {date}, posterior al ensayo del {day}.',
  },
  'calibration-undated': {
    code: 'calibration',
    en: 'The day of the test is unknown, so the calibration of {channel} (due {due}) cannot be confirmed; give --date.',
    es: 'Se desconoce el día del ensayo, así que no puede confirmarse la calibración de {channel} (vence el {due}); indique --date.',
  },
  spikes: {
    code: 'spike',
    en: 'Wild readings in {channel} were left out: {count} in all, the first at {at}.',
    es: 'Se descartaron lecturas aberrantes en {channel}: {count} en total, la primera en {at}.',
  },
  'false-zeros': {
    code: 'spike',
    en: 'False zero readings in {channel} were left out: {count} in all, the first at {at}.',
    es: 'Se descartaron lecturas de cero falsas en {channel}: {count} en total, la primera en {at}.',
  },
  'stamped-on-arrival': {
    code: 'clock',
    en: '{channel} was time-stamped on arrival, not by its device; its timing is less certain.',
    es: '{channel} recibió la marca de tiempo al llegar, no en su dispositivo; sus tiempos son menos seguros.',
  },
  'zero-offset': {
    code: 'assumed',
    en: '{channel} reads {offset} at rest; that was taken as its zero.',
    es: '{channel} marca {offset} en reposo; ese valor se tomó como su cero.',
  },
  'no-outlet-pressure': {
    code: 'assumed',
    en: 'There is no outlet pressure, so ΔP is the gauge pressure of {channel}.',
    es: 'No hay presión de salida, así que ΔP es la presión manométrica de {channel}.',
  },
  'no-accuracy': {
    code: 'assumed',
    en: 'No accuracy is declared for {channels}, so no uncertainty is stated for what depends on that.',
    es: 'No se declara exactitud para {channels}, así que no se indica la incertidumbre de lo que depende de ello.',
  },
  'no-calibration': {
    code: 'assumed',
    en: 'No calibration is declared for {channels}; the stated accuracy is assumed.',
    es: 'No se declara calibración para {channels}; se supone la exactitud indicada.',
  },
} as const;
