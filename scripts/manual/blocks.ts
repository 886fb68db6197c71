/** What a page holds between `<!-- generated: NAME -->` and `<!-- end generated -->`, by name. */
export type Blocks = Record<string, string>;

const BLOCK = /(<!-- generated: (.+?) -->\n)[\s\S]*?(<!-- end generated -->)/g;

/** The page with every marked block written anew. The page and `blocks` must name the same ones. */
export function withBlocks(page: string, blocks: Blocks): string {
  const marked = [...page.matchAll(BLOCK)].map(([, , name]) => name);
  const unplaced = Object.keys(blocks).filter((name) => !marked.includes(name));
  if (unplaced.length > 0) throw new Error(`the page has no <!-- generated: NAME --> for: ${unplaced.join(', ')}`);
  const unknown = marked.filter((name) => !(name in blocks));
  if (unknown.length > 0) throw new Error(`nothing generates the page's blocks: ${unknown.join(', ')}`);
  return page.replace(
    BLOCK,
    (_, start: string, name: string, end: string) => `${start}\n${blocks[name].trim()}\n\n${end}`,
  );
}

/** A Markdown table. It is not padded, so that a change to one row changes one line. */
export function table(head: string[], rows: string[][]): string {
  const line = (cells: string[]) => `| ${cells.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`;
  return [head, head.map(() => '---'), ...rows].map(line).join('\n');
}
