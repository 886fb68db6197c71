import type { Copy } from '../../lab/site/backup.js';
import { EXIT, note, print, printJson } from '../output.js';

/** How a backup or a restore ended. */
export function reportCopy(copied: Copy, { json }: { readonly json?: boolean }): void {
  if (json) printJson(copied);
  else
    print(
      `${copied.path} holds ${copied.revisions} revisions of runs and ${copied.certificates} issued certificates, checked against the ledger.${copied.damaged.length > 0 ? ' It is NOT COMPLETE.' : ''}`,
    );
  for (const { path, problem } of copied.problems) note(`${path} ${problem}`);
  if (copied.damaged.length > 0) process.exitCode = EXIT.fail;
}
