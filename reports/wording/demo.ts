import type { Laboratory } from '../../core/site/laboratory.js';
import type { Language } from '../../core/wording/language.js';

/** Marks the demo's runs, so that their documents keep its letterhead when they are drawn again. */
export const DEMO_OPERATOR = 'Simulated operator';

export const DEMO_LABORATORY: Readonly<Record<Language, Laboratory>> = {
  en: {
    name: 'Simulated Test Laboratory',
    address: ['1 Example Road, Sampletown', 'This laboratory does not exist'],
    place: 'Simulated test hall',
  },
  es: {
    name: 'Laboratorio de ensayos simulado',
    address: ['Calle del Ejemplo 1, Villa Muestra', 'Este laboratorio no existe'],
    place: 'Nave de ensayos simulada',
  },
};
