/** What the procedures of the platform lift and the hoist notice. */
export const LIFTING_WORDING = {
  'lowering-left-out': {
    code: 'assumed',
    en: 'Movements that the pressures show to be lowering were not judged: {count} in all, the first at {at}. Procedure lower judges them.',
    es: 'No se evaluaron los movimientos que, según las presiones, son descensos: {count} en total, el primero en {at}. Los evalúa el procedimiento «Descenso».',
  },
  'lifting-left-out': {
    code: 'assumed',
    en: 'Movements that the pressures show to be lifting were not judged: {count} in all, the first at {at}. Procedure lift judges them.',
    es: 'No se evaluaron los movimientos que, según las presiones, son ascensos: {count} en total, el primero en {at}. Los evalúa el procedimiento «Ascenso».',
  },
  'valve-assumed-centred': {
    code: 'assumed',
    en: 'There is no drive command, so the valve was taken to be centred throughout.',
    es: 'No hay orden de marcha, así que se supuso la válvula centrada todo el tiempo.',
  },
  'driven-or-falling': {
    code: 'assumed',
    en: 'There is no drive command to show whether the load was driven or fell at {at}; record the command, or the hold alone.',
    es: 'No hay orden de marcha que indique si la carga se accionó o cayó en {at}; registre la orden, o solo la retención.',
  },
} as const;
