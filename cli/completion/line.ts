export interface Typed {
  /** Without their quotes. The last is the one being typed, and may be empty. */
  readonly words: string[];
  /** The quote that the last word leaves open, if any. */
  readonly open: string;
}

/** Splits a line as a shell would, but expands and runs nothing. */
export function wordsOf(line: string): Typed {
  const words: string[] = [];
  let [word, open, begun] = ['', '', false];
  for (let i = 0; i < line.length; i++) {
    const [char, next = ''] = [line[i], line[i + 1]];
    if (!open && /[ \t\n]/.test(char)) {
      if (begun) words.push(word);
      [word, begun] = ['', false];
      continue;
    }
    if (char === '\\' && (!open || (open === '"' && /[$`"\\]/.test(next)))) {
      i++;
      if (next === '\n') continue;
      word += next;
    } else if (char === open) open = '';
    else if (!open && /["']/.test(char)) open = char;
    else word += char;
    begun = true;
  }
  return { words: [...words, word], open };
}

function escaped(text: string, open: string): string {
  if (open === '') return text.replace(/[^\p{L}\p{M}\p{N}_%+=:,./-]/gu, '\\$&');
  const inner =
    open === "'" ? text.replaceAll("'", "'\\''") : text.replace(/[$`"\\]/g, '\\$&').replaceAll('!', '"\\!"');
  // Readline closes the quote unless the text ends with one, and drops the opening one if the text begins with it.
  return `${inner.startsWith(open) ? open : ''}${inner}${inner.endsWith(open) ? open : ''}`;
}

/**
 * Bash puts a candidate on the line as it is, in the place of `replaced`: what follows the last `=`, `:` or open quote.
 * So each is cut to that part and quoted here. Zsh and fish do both themselves.
 */
export function forBash(names: readonly string[], line: string, replaced: string): string[] {
  const { words, open } = wordsOf(line.slice(0, line.length - replaced.length));
  const kept = words[words.length - 1].length;
  return names.map((name) => escaped(name.slice(kept), open));
}
