/** What is noticed of a bench file's own windows, and of many cycles. */
export const WINDOW_WORDING = {
  'no-window': {
    code: 'no-event',
    en: 'The window “{term}” never came in the recording.',
    es: 'La ventana «{term}» no se dio en el registro.',
  },
  'window-count': {
    code: 'no-event',
    en: 'The procedure expects {expected} of the window “{term}”, and the recording has {count}.',
    es: 'El procedimiento espera {expected} de la ventana «{term}», y el registro tiene {count}.',
  },
  'cycle-unfinished': {
    code: 'incomplete',
    en: 'The last cycle of “{term}”, from {at}, is not followed by another, so it is neither counted nor judged.',
    es: 'Al último ciclo de «{term}», desde {at}, no le sigue otro, así que no se cuenta ni se evalúa.',
  },
  'may-lie-between': {
    code: 'undersampled',
    en: '{channel} jumps between samples, so {term} may have reached {value} unseen; sample faster.',
    es: '{channel} salta entre muestras, así que {term} pudo llegar a {value} sin registrarse; aumente la frecuencia de muestreo.',
  },
  'never-changes': {
    code: 'assumed',
    en: '{channel} shows one value throughout; that was taken as true, and not as a stuck sensor.',
    es: '{channel} muestra un solo valor todo el tiempo; se tomó como real, y no como un sensor bloqueado.',
  },
  'drifts-over-cycles': {
    code: 'drift',
    en: 'Over its {count} values, {term} drifts by {size}.',
    es: 'A lo largo de sus {count} valores hay una deriva de {size} en {term}.',
  },
  'steps-over-cycles': {
    code: 'drift',
    en: 'From value {number} of its {count} on, {term} differs by {size}.',
    es: 'Desde el valor {number} de sus {count} hay un cambio de {size} en {term}.',
  },
} as const;
