import type { Translated } from './language.js';

/** The words for what a set-up item can be, by item and then by the value's name in a bench file. */
export const SETUP_VALUES: Readonly<Record<string, Readonly<Record<string, Translated>>>> = {
  condition: {
    landing: { en: 'landing', es: 'aterrizaje' },
    'rejected-takeoff': { en: 'rejected take-off', es: 'despegue abortado' },
  },
  mode: {
    parallel: { en: 'parallel', es: 'en paralelo' },
    series: { en: 'series', es: 'en serie' },
  },
  pilot: {
    direct: { en: 'direct', es: 'directo' },
    remote: { en: 'remote', es: 'remoto' },
    mixed: { en: 'mixed', es: 'mixto' },
  },
};
