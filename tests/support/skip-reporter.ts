import { readFileSync } from 'node:fs';
import type { Reporter, TestModule } from 'vitest/node';
import { lacks, lacksShared, PACKAGES, type Program } from './needs.js';

/** Names every skipped test and how to make it run. With BENCHCERT_NO_SKIP set, a skip fails the run. */
export class SkipReporter implements Reporter {
  onTestRunEnd(modules: readonly TestModule[]): void {
    const skipped = modules.flatMap((module) => [...module.children.allTests('skipped')]);
    const missing = (Object.keys(PACKAGES) as Program[]).filter((program) => lacks(program));
    const strict = Boolean(process.env.BENCHCERT_NO_SKIP);
    if (skipped.length === 0 || !(strict || lacksShared || missing.length > 0)) return;

    for (const test of skipped) console.log(`skipped: ${test.fullName}`);
    if (missing.length > 0) {
      console.log(`\nTo run them: sudo apt-get install ${missing.map((program) => PACKAGES[program]).join(' ')}`);
    }
    // Only a test that reads the reference data is excused, and only when that data is absent.
    const excused = (test: (typeof skipped)[number]) =>
      lacksShared && /shared/i.test(readFileSync(test.module.moduleId, 'utf8'));
    if (strict && (missing.length > 0 || !skipped.every(excused))) {
      console.error('No test may be skipped here.');
      process.exitCode = 1;
    }
  }
}
