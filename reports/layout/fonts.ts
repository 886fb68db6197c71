import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { create, type Font } from 'fontkit';

export interface Face {
  readonly file: Buffer;
  has(character: string): boolean;
}

export type Fonts = Readonly<Record<'regular' | 'bold', Face>>;

function loadFace(name: string): Face {
  const file = readFileSync(createRequire(import.meta.url).resolve(`dejavu-fonts-ttf/ttf/${name}.ttf`));
  const font = create(file) as Font;
  return { file, has: (character) => font.hasGlyphForCodePoint(character.codePointAt(0) ?? 0) };
}

let fonts: Fonts | undefined;

/** A PDF's built-in fonts lack Δ, ≥ and many accents, so DejaVu is embedded. */
export function loadFonts(): Fonts {
  fonts ??= { regular: loadFace('DejaVuSansCondensed'), bold: loadFace('DejaVuSansCondensed-Bold') };
  return fonts;
}
