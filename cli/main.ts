#!/usr/bin/env node
import { fail, runProgram } from './program.js';

// What a timer or a stream throws, in `serve` for instance, never reaches the command.
process.on('uncaughtException', (error) => process.exit(fail(error)));

// A reader that stops early, such as `head`, is no error.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
});

if (process.stderr.isTTY && process.env.TERM !== 'dumb') (await import('./progress.js')).showProgress(process.argv[2]);

process.exitCode = await runProgram(process.argv.slice(2));
