import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { create, type Font } from 'fontkit';

export type Fonts = Readonly<Record<'regular' | 'bold', Font>>;

function loadFont(name: string): Font {
  const file = readFileSync(createRequire(import.meta.url).resolve(`dejavu-fonts-ttf/ttf/${name}.ttf`));
  const [font, forSubsets] = [create(file) as Font, create(file) as Font];
  const layout = font.layout.bind(font);
  // Some readers cannot search for a word whose "fi" is one glyph.
  font.layout = (text) => layout(text, { liga: false });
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
