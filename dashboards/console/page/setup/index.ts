import type { Route } from '../router.js';
import { newBenchPage } from './new-bench.js';
import { setupPage } from './setup-page.js';

export const setupRoutes: readonly Route[] = [
  { pattern: /^\/benches$/, view: newBenchPage },
  { pattern: /^\/benches\/([^/]+)\/setup$/, view: setupPage },
];
