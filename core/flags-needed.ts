import { InputError } from './errors.js';

/** As they would be typed into a shell. */
export const shellWords = (words: readonly string[]): string =>
  words
    .map((word) => (/^[\p{L}\p{N}_@%+=:,./-]+$/u.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`))
    .join(' ');

const CAUTION =
  'The added columns, units and rates are guesses, and a wrong one gives wrong results: check each first.';

/** A file that would be read with more `flags`. */
export class FlagsNeeded extends InputError {
  constructor(
    private readonly problem: string,
    readonly flags: readonly string[],
  ) {
    super(`${problem}\nIt can be read with ${shellWords(flags)}. ${CAUTION}`);
  }

  /** The message with a whole command, made from the `args` that were typed. */
  withCommand(args: readonly string[]): string {
    const isReplaced = (flag = '') =>
      this.flags.some((one) => one.includes('=') && one.split('=')[0] === flag.split('=')[0]);
    const kept = args.filter((arg, k) => {
      if (arg.startsWith('--map=')) return !isReplaced(arg.slice('--map='.length));
      return !(arg === '--map' ? isReplaced(args[k + 1]) : args[k - 1] === '--map' && isReplaced(arg));
    });
    const keep = 'A bench file can keep them under "file:".';
    return `${this.problem}\nThis command reads the file. ${CAUTION} ${keep}\n  ${shellWords(['benchcert', ...kept, ...this.flags])}`;
  }
}
