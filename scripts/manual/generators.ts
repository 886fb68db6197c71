import { schemaPath } from '../../lab/site/editor-schemas.js';
import type { Blocks } from './blocks.js';
import { commandBlocks } from './commands.js';
import { benchBlocks, benchJsonSchema } from './keys/bench.js';
import { planBlocks, planJsonSchema } from './keys/plan.js';
import { siteBlocks, siteJsonSchema } from './keys/site.js';
import { routeBlocks } from './routes.js';

/** The pages that have generated blocks, and what writes them. `npm run docs:generate` brings the pages up to date. */
export const GENERATORS: Record<string, () => Blocks | Promise<Blocks>> = {
  'docs/reference/commands.md': commandBlocks,
  'docs/reference/api.md': routeBlocks,
  'docs/reference/bench-file.md': benchBlocks,
  'docs/reference/plan-file.md': planBlocks,
  'docs/reference/site-config.md': siteBlocks,
};

/** Files that are generated whole. */
export const GENERATED_FILES: Record<string, () => string> = {
  [schemaPath('bench')]: benchJsonSchema,
  [schemaPath('plan')]: planJsonSchema,
  [schemaPath('site')]: siteJsonSchema,
};
