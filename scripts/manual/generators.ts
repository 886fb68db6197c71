import type { Blocks } from './blocks.js';

/** The pages that have generated blocks, and what writes them. `npm run docs:generate` brings the pages up to date. */
export const GENERATORS: Record<string, () => Blocks | Promise<Blocks>> = {};
