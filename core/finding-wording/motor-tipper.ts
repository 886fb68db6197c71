/** What the hydraulic motor's and the drum tipper's procedures notice. */
export const MOTOR_TIPPER_WORDING = {
  'part-turns': {
    code: 'assumed',
    en: 'Only whole turns, from the bottom to the bottom, were judged; the parts before and after them were left out.',
    es: 'Solo se evaluaron vueltas completas, entre dos pasos por el punto inferior; se omitieron los tramos anterior y posterior.',
  },
  'steady-supply': {
    code: 'assumed',
    en: '{channel} holds one value throughout; it was taken for a regulated supply, not a stuck sensor.',
    es: '{channel} mantiene un único valor; se tomó como un suministro regulado, no como un sensor bloqueado.',
  },
} as const;
