import { Campaigns } from '../../archive/campaigns.js';
import { InputError, quote } from '../../core/errors.js';
import type { CampaignNote, Wear } from '../../core/history/campaign.js';
import { runDetailsSchema } from '../../core/run/run.js';
import type { Site } from '../../core/site/site.js';
import { parseQuantity, sameDimension } from '../../core/units.js';
import { readyToWrite, withArchive } from '../history/sealed-run.js';
import type { Notify } from '../notify.js';
import { openCampaign } from './progress.js';

const MOST_WEAR_POINTS = 100;

export interface NoteOptions {
  readonly text?: string;
  /** Measurements with their units: `['Lining=12.4 mm']`. */
  readonly wear?: readonly string[];
  readonly operator?: string;
}

export interface AddedNote {
  /** Its place among the campaign's notes, from 1. */
  readonly number: number;
  readonly note: CampaignNote;
}

function parseWear(flag: string, earlier: readonly Wear[]): Wear {
  const [, what, amount] = /^\s*(\S.{0,199}?)\s*=([^=]+)$/.exec(flag) ?? [];
  if (!what) throw new InputError(`--wear ${quote(flag)} must look like WHAT=VALUE, such as "Lining=12.4 mm"`);
  const { value, unit } = parseQuantity(amount);
  if (/[\d.]\s*$/.test(amount)) throw new InputError(`--wear ${quote(flag)} needs a unit, such as mm or g`);
  const before = earlier.find((one) => one.what === what);
  if (before && !sameDimension(before.unit, unit)) {
    throw new InputError(`${quote(what)} was measured in ${before.unit} before; use a like unit, or another name`);
  }
  return { what, value, unit };
}

export async function addCampaignNote(
  { data }: Site,
  name: string,
  options: NoteOptions,
  notify?: Notify,
): Promise<AddedNote> {
  const { text, operator, wear: flags = [] } = options;
  if (!text?.trim() && flags.length === 0) throw new InputError('give the text of the note, --wear, or both');
  if (!runDetailsSchema.safeParse({ notes: text, operator }).success || flags.length > MOST_WEAR_POINTS) {
    throw new InputError(`a note takes up to 4000 characters, ${MOST_WEAR_POINTS} --wear, and 1 to 200 for --operator`);
  }
  const { notes, runs } = await withArchive(data, (archive) => openCampaign(readyToWrite(archive, notify), name));
  const earlier = notes.flatMap((one) => one.wear);
  const wear: Wear[] = [];
  for (const flag of flags) wear.push(parseWear(flag, [...earlier, ...wear]));
  const note: CampaignNote = {
    at: new Date().toISOString(),
    operator: operator ?? null,
    after_run: runs.at(-1)?.id ?? null,
    text: text?.trim() || null,
    wear,
  };
  Campaigns.using(data, (campaigns) => campaigns.addNote(name, note));
  return { number: notes.length + 1, note };
}
