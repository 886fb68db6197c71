import { planSchema } from '../../../analysis/history/campaign-plan.js';
import { InputError } from '../../../core/errors.js';
import type { Blocks } from '../blocks.js';
import { LIMIT } from './bench-notes.js';
import { type Described, described, type Notes, under } from './described.js';
import { jsonSchemaOf, schemaFile } from './json-schema.js';
import { keyTables } from './key-tables.js';
import { shapeOf } from './shape.js';

const SPECIMEN = { settings: {}, blocks: [{ stops: 1, settings: {}, limits: [{}] }, { runs: 1 }] };

const PART: Notes = {
  name: 'What the report calls it.',
  description: 'What it is.',
  manufacturer: 'Who made it.',
  part_number: 'Its part number.',
  serial_number: 'Its serial number. Put a number in quotes, or 0042 would become 42.',
  condition: 'The state that it came in.',
};

const PART_KEYS = Object.keys(PART)
  .map((key) => `\`${key}\``)
  .join(', ');

const brakePart = (name: string, says: string): Notes => ({ [name]: { says, brief: true }, ...under(name, PART) });

const NOTES: Notes = {
  version: "The format's version, `1`.",
  title: "The plan's title.",
  example: 'With `true`, the report says that the plan is an example.',
  source: 'Where the counts and the sequence come from.',
  customer: 'Who ordered the test.',
  bench: "A bench's name, or its file's path from the plan.",
  procedure: "Left out, it is `stop` on the dynamometer, and otherwise the bench's first.",
  ...brakePart(
    'wheel',
    'The wheel, as a part. A plan of brake stops needs `wheel`, `brake` and `tyre`, or else `parts`.',
  ),
  ...brakePart('brake', 'The brake, as a part.'),
  ...brakePart('tyre', 'The tyre, as a part.'),
  parts: { says: `Up to 20 parts under test, by names of your choice. Each has any of ${PART_KEYS}.`, brief: true },
  ...under('parts', PART),
  settings: "Settings as `--set` takes them, for every block of the plan's procedure.",
  strict_order: 'With `true`, a stop made before an earlier block is finished bars a pass. Otherwise it is noted.',
  blocks: 'From 1 to 50 blocks, in the order of the test.',
  ...under('blocks', {
    name: "The block's name.",
    procedure: "Another than the plan's. The block then takes none of the plan's `settings`.",
    condition: 'A condition from the bench file, such as `landing`.',
    settings: 'Its own settings, such as `energy` and `wheel_load`.',
    stops: "How many stops, from 1 to 1000, for the dynamometer's `stop`.",
    runs: 'How many whole runs, from 1 to 1000, for any other procedure.',
    may_fail: 'How many may fail: fewer than it plans.',
    limits: {
      says: "Limits besides the bench file's, written as [its requirements](bench-file.md#requirements) are, without `when` and `project_default`.",
      brief: true,
    },
    ...under('limits', LIMIT),
  }),
};

/** An editor does not know the plan's bench. */
function noBench(): never {
  throw new InputError('no bench');
}

const planKeys = (): Described => described(shapeOf(planSchema(SPECIMEN, noBench), SPECIMEN), NOTES);

export const planJsonSchema = (): string => schemaFile('benchcert test plan', jsonSchemaOf(planKeys()));
export const planBlocks = (): Blocks => keyTables(planKeys(), ['blocks']);
