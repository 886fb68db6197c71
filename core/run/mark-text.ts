import type { Marks } from './marks.js';

const stretch = ({ from_s, to_s }: { from_s: number; to_s?: number }) =>
  to_s === undefined ? `${from_s}` : `${from_s}..${to_s}`;

/** Each mark as the flag that makes it, unrounded: `--mark stop@56.5`. */
export const markFlags = ({ events = [], exclude = [], window }: Marks = {}): string[] => [
  ...events.map((mark) => `--mark ${mark.kind}@${stretch(mark)}`),
  ...exclude.map((mark) => `--exclude ${mark.channel}@${stretch(mark)}`),
  ...(window ? [`--window ${stretch(window)}`] : []),
];

/** The same in every language, and equal for equal marks. Empty for none. */
export const marksText = (marks: Marks | undefined): string => markFlags(marks).join(' ');
