import type { Copy } from '../../lab/site/backup.js';
import { EXIT, note, print, printJson } from '../output.js';

/** How a backup or a restore ended. */
export function reportCopy(copied: Copy, { json }: { readonly json?: boolean }): void {
  if (json) printJson(copied);
  else
    print(
      `${copied.path} holds ${copied.revisions} revisions of runs and ${copied.certificates} issued certificates, checked against the ledger.`,
    );
  for (const damaged of copied.damaged)
    note(`${damaged} is missing or altered in the source; "benchcert verify" says how`);
  if (copied.damaged.length > 0) process.exitCode = EXIT.fail;
}
