import { benchPage } from './bench/bench-page.js';
import { chooserPage } from './bench/chooser.js';
import { beginPage } from './campaign/begin.js';
import { campaignPage } from './campaign/campaign-page.js';
import { historyRoutes } from './history/index.js';
import { sensorsPage } from './sensors/sensors-page.js';
import { setupRoutes } from './setup/index.js';
import { startShell } from './shell.js';

startShell([
  { pattern: /^\/$/, view: chooserPage },
  ...setupRoutes,
  { pattern: /^\/benches\/([^/]+)$/, view: benchPage },
  { pattern: /^\/benches\/([^/]+)\/sensors$/, view: sensorsPage },
  { pattern: /^\/campaigns$/, view: beginPage },
  { pattern: /^\/campaigns\/([^/]+)$/, view: campaignPage },
  ...historyRoutes,
]);
