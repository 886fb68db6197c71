import { type Command, Option } from 'commander';
import { DATE_ORDERS } from '../../ingest/files/options.js';
import { parseDecimal, parseRate, parseRow } from '../../lab/input/file.js';
import { mapOption } from './common.js';
import { under } from './headings.js';

const addLayoutOptions = under('file', (command) =>
  command
    .option('--sheet <sheet>', "a workbook's sheet: its name, or a number from 1")
    .option('--header-row <line>', 'the line of column names, if not found', parseRow)
    .option('--data-row <line>', 'the first line of data, if not found', parseRow)
    .option('--rate <hz>', 'samples per second, for a file with a sample index or no time column', parseRate)
    .option('--decimal <sign>', 'point or comma, where the file leaves it open', parseDecimal)
    .addOption(new Option('--date-order <order>', 'how to read a date like 01/02/2026').choices(DATE_ORDERS))
    .option('--timezone <zone>', 'the zone of times written with none: Europe/Madrid, UTC or -03:00'),
);

/** The flags that fill `ReadOptions`, `--map` among them. */
export const addFileOptions = (command: Command, { map = true } = {}): Command =>
  addLayoutOptions(map ? command.addOption(mapOption()) : command);
