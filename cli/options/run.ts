import type { Command } from 'commander';
import { flagOf } from '../../lab/input/details.js';
import { procedureOption, setOption } from './common.js';
import { under } from './headings.js';

/** What a person says of the item and the test. Each flag fills the field of RunDetails with the same name. */
const ITEM_FLAGS = {
  specimen: 'what is being tested',
  part_number: "the item's part number",
  serial_number: "the item's serial number",
  item_condition: 'the state that the item came in: new, worn, overhauled',
  customer: 'whom the test is for',
  operator: 'who runs the test',
  departures: 'where the test departs from the method',
  notes: 'anything else for the certificate',
} as const;

export const addItemOptions = under('details', (command) => {
  for (const [field, description] of Object.entries(ITEM_FLAGS)) command.option(`${flagOf(field)} <text>`, description);
});

export const addRunOptions = (command: Command): Command =>
  addItemOptions(command.addOption(procedureOption()).addOption(setOption())).option(
    '--campaign <name>',
    'the series of runs that this one belongs to',
  );
