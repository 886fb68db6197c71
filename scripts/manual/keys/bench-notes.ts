import { CHANNEL_NAME, STANDARD_CHANNELS } from '../../../core/bench/channels.js';
import { CONVERSION_TYPES } from '../../../core/bench/conversion-schema.js';
import { type Note, type Notes, under } from './described.js';

const brief = (says: string): Note => ({ says, brief: true });
const aChannel = (says: string): Note => ({ says, offers: [...STANDARD_CHANNELS.keys()] });
const aName = (says: string): Note => ({ says, offers: [] });
const LABEL = 'What documents and screens call it.';
const STAMP: Notes = { at: 'When, in UTC.', by: 'Who did it.' };

const CONVERSION: Notes = {
  type: { says: 'The kind of curve. Leave it out for a `tare` alone.', values: CONVERSION_TYPES },
  raw_unit: 'What the device sends, such as `V`. A loop sends `mA` and an encoder `counts`, unless you say otherwise.',
  tare: brief('An amount to subtract, or `{ first: 2 s }` for the mean of the first 2 s.'),
  'tare.first': 'How long to average for the zero, whenever the agent starts. The channel has no values meanwhile.',
  points:
    'Pairs of `[raw, value]`: two for `linear`, and up to 1,000 for `table`, joined by straight lines. A reading off the table has no value.',
  scale: 'For `linear` without points: a plain number, `unit` per `raw_unit`.',
  offset: 'With `scale`: the value at a reading of zero.',
  coefficients: 'For `polynomial`: up to 11 plain numbers, the constant first, from `raw_unit` to `unit`.',
  span: 'For `4-20mA`: the values at 4 and 20 mA. Left out, it is the `range`.',
  raw_span: 'The readings at 4 and 20 mA, if `raw_unit` is not a current.',
  counts: 'For `encoder`: how many counts make one `per`.',
  per: 'A distance or an angle. A negative one reverses the encoder.',
  rollover: 'How many counts the counter holds. It must move less than half of that between samples, outages included.',
};

const CHANNEL: Notes = {
  unit: 'What InfluxDB holds, and what devices send unless there is a conversion. A file may use any of that dimension.',
  role: 'The standard channel that it stands for, if it has another name.',
  label: LABEL,
  formula: 'Makes it a [computed channel](formulas.md#computed-channels).',
  range: 'Such as `[0 bar, 400 bar]`. A reading at an end counts as saturated, except at a low end of zero or above.',
  accuracy:
    'The limit of error: `0.25 % of span`, `0.1 % of reading`, `0.5 mm`, or a sum with `+`. Without it, no uncertainty is stated.',
  resolution: 'The smallest step. Left out, it is taken from the data.',
  rate: 'Samples a second, such as `200 Hz`.',
  active: 'A command is active when `high`, unless this is `low`: at zero. Samples are stored as they came.',
  lag: "The sensor's first-order time constant, which the analysis undoes.",
  conversion: "From the device's raw readings to `unit`.",
  ...under('conversion', CONVERSION),
  sensor: 'Its serial number or inventory tag.',
  calibration: brief('Such as `{ certificate: C-118, date: 2026-02-01, due: 2027-02-01 }`.'),
  ...under('calibration', {
    certificate: "The calibration certificate's number.",
    date: 'The day of the calibration, such as 2026-02-01.',
    due: 'The day on which the next is due.',
  }),
  zeroed: brief('The record of its last [zeroing](../guides/zero-and-calibrate.md).'),
  ...under('zeroed', { ...STAMP, tare: 'The tare that was found.' }),
  calibrated: brief('The record of its last calibration on the bench.'),
  ...under('calibrated', {
    ...STAMP,
    against: 'The reference instrument.',
    points: 'The pairs of `[raw, reference]` that were taken.',
  }),
  optional:
    '`true` if a run may go without it. Otherwise a missing command, brake pressure or outlet pressure makes what depends on it inconclusive, since its stand-in may flatter the result.',
  project_default: "`true` where the figures are this project's choice. Certificates say so.",
};

const TICK = 'The length of one tick, such as `ms` or `0.5 µs`.';
const LINES: Notes = {
  columns: 'The names of the columns in order, with `"-"` for one to skip. Header lines are then passed over.',
  ticks: brief(
    'Says that the time is a counter, with a `unit` such as `ms` or `0.5 µs`, and `bits` (32 unless given).',
  ),
  'ticks.unit': TICK,
  'ticks.bits': 'The width of the counter, from 8 to 64.',
};
const REGISTER: Notes = {
  address: "Counted from 0: a manual's 40001 is holding register 0, and 30001 is input register 0.",
  word_order: 'Its own word order.',
  table: 'Where the device keeps it.',
  type: 'The kind of number; a bit has none. Scale an integer with a `linear` conversion.',
};

const SOURCES: Notes = {
  serial: 'Lines from a serial port, with 8 bits, no parity and 1 stop bit.',
  ...under('serial', { ...LINES, baud: 'The speed: 115200 unless given. `--baud` overrides it.' }),
  stdin: brief('Lines from standard input, with `columns` and `ticks` as for `serial`.'),
  ...under('stdin', LINES),
  modbus: 'Registers to poll, over TCP or a serial line (RTU).',
  ...under('modbus', {
    unit_id: "The device's address: from 1 to 247 for RTU.",
    baud: 'For RTU: 19200 unless given. `--baud` overrides it.',
    parity: 'For RTU: `even` unless it is `none` or `odd`.',
    stop_bits: 'For RTU: 1 unless it is 2.',
    rate: 'How often to poll, from 0.01 to 1000 Hz.',
    word_order: 'The order of the registers of one number.',
    registers: 'Where each channel is, by its name.',
    ...under('registers', REGISTER),
    ticks: brief("The device's counter of time: a `uint16` or `uint32` register, with a `unit`."),
    ...under('ticks', { ...REGISTER, type: 'The width of the counter.', unit: TICK }),
  }),
};

const TOPIC: Notes = {
  topic: 'One topic, with no `+` or `#`. Several channels may share it.',
  channel: aChannel('A channel of the bench file, or a standard one.'),
  path: "Where the value is in a JSON payload, with or without a leading `$.`. Write `['a.b']` for a key with a dot. Leave it out for a bare value.",
  time: "The path of the sample's time. Left out, samples are stamped on arrival.",
  unit: "What the device sends, where that is not the bench file's unit.",
  values:
    'The number that each of up to 64 words stands for, in upper or lower case. Any other word or number is set aside.',
};

const FILE: Notes = {
  map: { says: 'The column of each channel, such as `speed: "Encoder:rpm"`.', names: CHANNEL_NAME },
  sheet: "The workbook's sheet.",
  header_row: "The header's line, counted from 1.",
  data_row: 'The first line of samples.',
  rate: 'Samples a second, where no column has the time.',
  decimal: 'The decimal sign: `point` or `comma`.',
  date_order: 'The order within a date.',
  timezone: 'The zone of times that state none.',
};

const CONDITION: Notes = {
  channel: aChannel('The channel to watch.'),
  edge: 'For a command: `rising` or `falling`.',
  above: 'A level to cross upwards.',
  below: 'A level to cross downwards.',
  hysteresis:
    'How far on the other side it must have been first. A level under `start` needs it, so that noise opens no second run.',
};

const TRIGGER: Notes = {
  start: 'The condition that opens a run.',
  ...under('start', CONDITION),
  end: brief('The condition that closes it, with the same keys.'),
  ...under('end', CONDITION),
  duration:
    'The time from `start` to the end. With `end` it is the longest, 1 h unless given, and a run that reaches it is inconclusive.',
  before: 'How much is added before the start.',
  after: 'How much is added after the end.',
  procedure: aName("The runs' procedure. Left out, it is the first."),
  settings: 'Their settings, as `--set` takes them.',
  armed: '`false` waits for `run arm`, which may then give the settings.',
};

const WINDOW: Notes = {
  while: 'A window for each stretch in which this condition holds.',
  from: 'A window each time that this comes true, unless one is still open. It needs `to` or `lasts`.',
  to: 'It ends when this next comes true.',
  lasts: 'It ends after this long, counted after `skip`.',
  every: 'A window for each whole cycle, from one time that this comes true to the next.',
  steady: 'A window for each plateau of this signal. It may end with the recording.',
  within: 'How far a plateau may stray either side of its level.',
  skip: 'Delays the beginning.',
  at_least: 'Drops shorter windows. Give it with `steady`, or the top of every slow wave is a plateau.',
  expect: 'How many there must be, or the run is invalid.',
  label: LABEL,
};

/** What a bench file's requirement and a plan's limit share. */
export const LIMIT: Notes = {
  metric: aName('The metric to judge: a [standard one](metrics.md) or your own.'),
  event: aName('Only for this kind of event.'),
  direction: 'Only for `forward` or `reverse` movements.',
  min: 'The least value that passes.',
  max: 'The greatest value that passes. Give either or both.',
  source: 'Where the limit comes from.',
};

const PROCEDURE: Notes = {
  label: LABEL,
  settings: 'Defaults for `--set`.',
  thresholds: 'The levels at which events are measured.',
  ...under('thresholds', {
    steady: 'The share of the steady speed that ends a start.',
    rise_from: 'Where the rise time begins.',
    rise_to: 'Where it ends.',
    mfdd_from: 'Where the mean fully developed deceleration begins.',
    mfdd_to: 'Where it ends.',
    brake_pressure: 'The share of its rise at which the brake pressure marks an onset.',
    standstill:
      'The speed below which the rig is at rest: `2 mm/s`, or `1 rpm` on a rotary bench. Without it, rest is what the sensor cannot tell from zero, so a load that creeps has not stopped.',
  }),
  windows: { says: 'Up to 64 stretches of the recording, by name.', names: CHANNEL_NAME },
  ...under('windows', WINDOW),
  metrics: { says: 'Up to 64 metrics of your own, by name.', names: CHANNEL_NAME },
  ...under('metrics', {
    window: aName("One of your windows, one of the rig's events such as `stop`, or `run` for the whole recording."),
    unit: 'The unit that it is shown in. Leave it out for a plain number.',
    formula: 'How it is computed. With none, it is a column of a [readings table](metrics.md#readings-tables).',
    label: LABEL,
  }),
  requirements: 'The list of limits that decide the verdict.',
  ...under('requirements', {
    ...LIMIT,
    project_default: "`true` where the limit is this project's choice.",
    when: 'Only for runs with these settings.',
  }),
  predictions: 'What each metric should be: a value, the keys below, or a list of those.',
  ...under('predictions', {
    value: "The expected value. Left out, the rig's model gives it.",
    event: LIMIT.event,
    direction: LIMIT.direction,
    band: 'Its own `prediction_band`.',
    binding: 'Only with `true` does it affect the verdict.',
  }),
  plots: brief('Up to 6 curves of `y` against `x`: two channels, or two metrics of one window.'),
  'plots.x': aName('The channel or metric along the bottom.'),
  'plots.y': aName('The channel or metric up the side.'),
};

export const BENCH_NOTES: Notes = {
  version: "The format's version, `1`.",
  name: 'Names the bench in topics, InfluxDB and the archive: up to 64 letters, digits, `-` and `_`.',
  title: 'What certificates call it.',
  rig: 'The kind of machine, which decides the procedures and the design model.',
  constants: {
    says: 'Up to 64 figures for [formulas](formulas.md), by name: a quantity, a formula, or `{ value, accuracy }`.',
    names: CHANNEL_NAME,
    brief: true,
  },
  ...under('constants', {
    value: 'A quantity or a formula.',
    accuracy: 'Its limit of error, such as `1 %` or `2 mm`.',
  }),
  channels: { says: 'Up to 64 sensors and computed channels, by name.', names: CHANNEL_NAME },
  ...under('channels', CHANNEL),
  sources: 'How the agent [reads a device](../guides/connecting.md).',
  ...under('sources', SOURCES),
  topics: 'Up to 128 MQTT topics that [a device already has](../guides/devices.md), one entry for each channel.',
  ...under('topics', TOPIC),
  file: "How the logger's [files](files.md) are read.",
  ...under('file', FILE),
  trigger: 'Opens and closes [runs](../guides/runs.md) by itself.',
  ...under('trigger', TRIGGER),
  parameters: "The rig's own figures. Its page and your editor explain them.",
  procedures:
    "The tests on offer, by name. The first is the default. Left out, they are the rig's, with no requirements.",
  ...under('procedures', PROCEDURE),
  longest_run: 'How large one run may be. A run that grows past it is [sealed in parts](../guides/long-tests.md).',
  'longest_run.values': 'The most values, over all channels, in one recorded run. More needs more memory.',
  'longest_run.events': 'The most events, such as cycles, starts and stops, in one recorded run.',
  decision_rule: 'How uncertainty [counts against a limit](metrics.md).',
  prediction_band: 'How far a value may be from its prediction and still agree.',
};
