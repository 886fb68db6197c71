import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { create, type Font, type Glyph, type GlyphPosition, type GlyphRun } from 'fontkit';

export type Fonts = Readonly<Record<'regular' | 'bold', Font>>;

/** For each font, about 1 MB at most. A certificate has some 700 different words. */
const KEPT = { words: 2000, length: 24 };

interface Shaped {
  readonly glyphs: readonly Glyph[];
  /** Four for each glyph, in the order of a GlyphPosition. */
  readonly places: readonly number[];
}

/** What pdfkit reads of a GlyphRun. It scales the positions in place, so each document gets its own. */
class Run {
  constructor(
    readonly glyphs: readonly Glyph[],
    readonly positions: readonly GlyphPosition[],
  ) {}

  get advanceWidth(): number {
    return this.positions.reduce((sum, { xAdvance }) => sum + xAdvance, 0);
  }
}

/** Shaping is slow, and pdfkit remembers a word only until its document ends. Those used longest ago are forgotten. */
function remembering(layout: (word: string) => GlyphRun): (word: string) => GlyphRun {
  const known = new Map<string, Shaped>();
  const shape = (word: string): Shaped => {
    const { glyphs, positions } = layout(word);
    return { glyphs, places: positions.flatMap((at) => [at.xAdvance, at.yAdvance, at.xOffset, at.yOffset]) };
  };
  return (word) => {
    if (word.length > KEPT.length) return layout(word);
    const shaped = known.get(word) ?? shape(word);
    known.delete(word);
    known.set(word, shaped);
    if (known.size > KEPT.words) known.delete(known.keys().next().value as string);
    const { glyphs, places } = shaped;
    const positions = glyphs.map((_, i) => ({
      xAdvance: places[4 * i],
      yAdvance: places[4 * i + 1],
      xOffset: places[4 * i + 2],
      yOffset: places[4 * i + 3],
    }));
    return new Run(glyphs, positions) as unknown as GlyphRun;
  };
}

function loadFont(name: string): Font {
  const file = readFileSync(createRequire(import.meta.url).resolve(`dejavu-fonts-ttf/ttf/${name}.ttf`));
  const [font, forSubsets] = [create(file) as Font, create(file) as Font];
  const layout = font.layout.bind(font);
  // Some readers cannot search for a word whose "fi" is one glyph.
  font.layout = remembering((word) => layout(word, { liga: false }));
  // Subsetting "á" would cache the glyph "a" without its character, and the next document's text could not be copied.
  font.createSubset = () => forSubsets.createSubset();
  return font;
}

let fonts: Fonts | undefined;

/** A PDF's built-in fonts lack Δ, ≥ and many accents, so DejaVu is embedded. It is parsed once for all documents. */
export function loadFonts(): Fonts {
  fonts ??= { regular: loadFont('DejaVuSansCondensed'), bold: loadFont('DejaVuSansCondensed-Bold') };
  return fonts;
}
