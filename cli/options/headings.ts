import type { Command } from 'commander';

/** The sets of options that commands share. Help shows each under its heading, and the manual lists it once. */
export const HEADINGS = {
  site: 'Site options:',
  details: 'Run details:',
  file: 'File options:',
  marks: 'Marks:',
  document: 'Document options:',
  filters: 'Run filters:',
} as const;

/** Puts the options that `add` gives a command under a heading. */
export const under =
  (heading: keyof typeof HEADINGS, add: (command: Command) => unknown) =>
  (command: Command): Command => {
    const before = command.options.length;
    add(command);
    for (const option of command.options.slice(before)) option.helpGroup(HEADINGS[heading]);
    return command;
  };
