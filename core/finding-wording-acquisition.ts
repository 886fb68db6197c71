/** What the recorder and the file readers notice. */
export const ACQUISITION_WORDING = {
  'frames-missing': {
    code: 'gap',
    en: '{count} frames from source {source} never arrived.',
    es: '{count} tramas de la fuente {source} nunca llegaron.',
  },
  'source-behind': {
    code: 'incomplete',
    en: 'The run was closed before source {source} had delivered up to its end.',
    es: 'El ensayo se cerró antes de que la fuente {source} entregara sus datos hasta el final.',
  },
  'clock-stepped-back': {
    code: 'clock',
    en: 'The clock of {source} stepped back by {step}.',
    es: 'El reloj de {source} retrocedió {step}.',
  },
  'repeated-times': {
    code: 'clock',
    en: '{count} samples of {channel} repeat the time of the sample before them.',
    es: '{count} muestras de {channel} repiten el instante de la muestra anterior.',
  },
  'last-line-cut': {
    code: 'incomplete',
    en: 'The last line of the file (line {line}) is cut short and was left out.',
    es: 'La última línea del archivo (línea {line}) está cortada y se omitió.',
  },
} as const;
