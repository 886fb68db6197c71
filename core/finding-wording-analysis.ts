/** What analysis notices. */
export const ANALYSIS_WORDING = {
  'gap-long': {
    code: 'gap',
    en: '{channel} has no samples for {length} from {at}: too long to bridge.',
    es: '{channel} no tiene muestras durante {length} desde {at}: demasiado tiempo para interpolar.',
  },
  'no-calibration': {
    code: 'assumed',
    en: 'No calibration is declared for {channels}; their stated accuracy is assumed.',
    es: 'No se declara calibración para {channels}; se supone la exactitud indicada.',
  },
} as const;
