import { type RigWording, travel } from './rig-wording.js';

export const generic = {
  methods: {
    motion: travel('The machine starts from rest and stops.', 'La máquina arranca desde el reposo y se detiene.'),
    start: {
      en: 'The machine starts from rest. Each start is measured from its onset to the steady speed.',
      es: 'La máquina arranca desde el reposo. Cada arranque se mide desde su inicio hasta la velocidad de régimen.',
    },
    stop: {
      en: 'The moving machine is brought to rest. Each stop is measured from its onset to standstill.',
      es: 'La máquina en marcha se lleva al reposo. Cada frenado se mide desde su inicio hasta el reposo.',
    },
  },
  terms: {},
} as const satisfies RigWording;
