/** What the brake dynamometer's own procedures notice. */
export const DYNAMOMETER_WORDING = {
  'coast-interrupted': {
    code: 'conditions',
    en: 'The shaft slows much harder from {at}, and no channel shows the brake on; the drag is fitted only up to there. Check the brake and the bearings.',
    es: 'El eje se frena mucho más desde {at} sin que ningún canal muestre el freno aplicado; el arrastre solo se ajusta hasta ahí. Revise el freno y los rodamientos.',
  },
} as const;
