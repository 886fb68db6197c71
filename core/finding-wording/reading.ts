/** Where the reading of a recording is in doubt, and where an engineer has settled it. */
export const READING_WORDING = {
  'unexplained-movement': {
    code: 'unexplained',
    en: 'The rig moves from {at} for {length}, and no event accounts for that. Mark the event, or leave that part out with --window.',
    es: 'El banco se mueve desde {at} durante {length} sin que ningún evento lo explique. Marque el evento o deje fuera esa parte con --window.',
  },
  ambiguous: {
    code: 'ambiguous',
    en: 'The event can be read in two ways, and the verdict depends on which: {term} is {value}, or else {other}. Settle it with --mark {mark} or --mark {other_mark}.',
    es: 'El evento admite dos lecturas y el veredicto depende de cuál se elija: {term} de {value} o bien de {other}. Decídalo con --mark {mark} o --mark {other_mark}.',
  },
  'marked-window': {
    code: 'marked',
    en: 'By an engineer’s mark, only the recording from {from} to {to} was judged.',
    es: 'Por una marca del ingeniero, solo se evaluó el registro de {from} a {to}.',
  },
} as const;
