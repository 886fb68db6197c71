import { reviewView } from '../review/review.js';
import type { Route } from '../router.js';
import { fileView } from './file.js';
import { overlayView } from './overlay.js';
import { runView } from './run.js';
import { runsView } from './runs.js';
import { trendsView } from './trends.js';

export const historyRoutes: readonly Route[] = [
  { pattern: /^\/runs\/?$/, view: runsView },
  { pattern: /^\/runs\/([^/]+)$/, view: runView },
  { pattern: /^\/runs\/([^/]+)\/review$/, view: reviewView },
  { pattern: /^\/overlay$/, view: overlayView },
  { pattern: /^\/trends$/, view: trendsView },
  { pattern: /^\/file$/, view: fileView },
];
