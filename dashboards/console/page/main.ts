import { benchPage } from './bench/bench-page.js';
import { chooserPage } from './bench/chooser.js';
import { beginPage } from './campaign/begin.js';
import { campaignPage } from './campaign/campaign-page.js';
import { historyRoutes } from './history/index.js';
import { startShell } from './shell.js';

startShell([
  { pattern: /^\/$/, view: chooserPage },
  { pattern: /^\/benches\/([^/]+)$/, view: benchPage },
  { pattern: /^\/campaigns$/, view: beginPage },
  { pattern: /^\/campaigns\/([^/]+)$/, view: campaignPage },
  ...historyRoutes,
]);
