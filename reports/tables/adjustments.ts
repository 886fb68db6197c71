import type { Instrument } from '../../core/run/result.js';
import { formatExact, withSymbol } from '../../core/wording/display.js';
import { labelIn } from '../../core/wording/terms.js';
import { drawTable } from '../layout/table.js';
import { ABSENT, type Page, unitOf } from '../page.js';

const WORDS = {
  en: {
    title: 'Zeroing and calibration on the bench',
    zeroed: 'Last zeroed',
    tare: 'Tare',
    calibrated: 'Last calibrated',
    against: (points: number, reference: string) => `${points} points against ${reference}`,
  },
  es: {
    title: 'Puesta a cero y calibración en el banco',
    zeroed: 'Última puesta a cero',
    tare: 'Tara',
    calibrated: 'Última calibración',
    against: (points: number, reference: string) => `${points} puntos frente a ${reference}`,
  },
};

const stamp = ({ at, by }: { at: string; by: string | null }) =>
  `${at.slice(0, 10)} ${at.slice(11, 16)} UTC${by ? `\n${by}` : ''}`;

/** Only for the channels that have either. */
export function drawAdjustments(page: Page): void {
  const { sheet, result, words, display } = page;
  const say = WORDS[display.language];
  const rows = result.instruments.filter(({ zeroed, calibrated }) => zeroed || calibrated);
  if (rows.length === 0) return;
  const tare = ({ channel, unit, range, zeroed }: Instrument) => {
    if (!zeroed) return ABSENT;
    // A tare is a difference, so a temperature's has no offset.
    const shownIn = { ...unitOf(page, channel, unit, ...(range ?? [zeroed.tare])), offset: 0 };
    return withSymbol(formatExact(zeroed.tare, shownIn, display.language), shownIn);
  };
  const calibration = ({ calibrated: found }: Instrument) =>
    found ? `${stamp(found)}\n${say.against(found.points, found.against)}` : ABSENT;
  drawTable<Instrument>(sheet, {
    title: say.title,
    rows,
    columns: [
      { heading: words.column.channel, width: 23, cell: ({ channel }) => labelIn(channel, display) },
      { heading: say.zeroed, width: 30, cell: ({ zeroed }) => (zeroed ? stamp(zeroed) : ABSENT) },
      { heading: say.tare, width: 17, cell: tare },
      { heading: say.calibrated, width: 42, cell: calibration },
    ],
  });
}
