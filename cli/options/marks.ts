import { collect } from './common.js';
import { under } from './headings.js';

export const addMarkOptions = under('marks', (command) =>
  command
    .option('--mark <kind@from[..to]>', "an event's onset, and its end, in the recording's seconds: stop@56.5", collect)
    .option('--exclude <channel@from..to>', 'samples to leave out: speed@12.1..12.4', collect)
    .option('--window <from..to>', 'the part of the recording to judge: 50..70', collect),
);
