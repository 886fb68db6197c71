import { afterAll, afterEach, vi } from 'vitest';
import { closeBrowser } from './browser.js';

// Test files share a process and its modules, so each must leave them as it found them.
afterEach(() => {
  vi.useRealTimers();
  vi.restoreAllMocks();
});
afterAll(closeBrowser);
