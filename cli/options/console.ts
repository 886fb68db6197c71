import type { Command } from 'commander';
import { DEFAULT_PORT } from '../../lab/console/settings.js';

export const addConsoleOptions = (command: Command): Command =>
  command
    .option('--port <n>', `the console's port; 0 for any (default: ${DEFAULT_PORT}, or any if that is taken)`)
    .option('--host <address>', 'where the console listens; off loopback it needs a token (default: 127.0.0.1)');
