/** Colour never carries a meaning alone: words, weight or dashes say the same, so that a photocopy reads as well. */
export const COLOUR = {
  ink: '#1b1f24',
  muted: '#555d66',
  rule: '#b9c0c8',
  grid: '#dfe3e8',
  wash: '#f0f3f6',
  paper: '#ffffff',
  accent: '#17375e',
  good: '#17633a',
  bad: '#a61c1c',
  doubt: '#8a5200',
} as const;

export interface TextStyle {
  /** In points, like every length in a layout. */
  readonly size: number;
  readonly bold?: boolean;
  readonly colour?: string;
}

export const BODY: TextStyle = { size: 8.5 };
export const SMALL: TextStyle = { size: 7.3, colour: COLOUR.muted };
export const STRONG: TextStyle = { size: 8.5, bold: true };

export const lineHeight = ({ size }: TextStyle): number => size * 1.35;

export type Align = 'left' | 'centre' | 'right';
