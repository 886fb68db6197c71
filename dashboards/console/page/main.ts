import { historyRoutes } from './history/index.js';
import { startShell } from './shell.js';

startShell([...historyRoutes]);
