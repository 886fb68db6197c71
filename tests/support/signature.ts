import { execFileSync, spawnSync } from 'node:child_process';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { tempFolder } from './temp.js';

function saved(pdf: Buffer): string {
  const path = join(tempFolder(), 'signed.pdf');
  writeFileSync(path, pdf);
  return path;
}

/** What poppler says of a PDF's signature. */
export function pdfsig(pdf: Buffer) {
  const { stdout } = spawnSync('pdfsig', ['-nocert', saved(pdf)], { encoding: 'utf8' });
  return {
    valid: stdout.includes('Signature is Valid'),
    coversWholeFile: stdout.includes('- Total document signed'),
    subject: /Common Name: (.*)/.exec(stdout)?.[1],
  };
}

/** The attachments that poppler finds, by name. */
export function pdfdetach(pdf: Buffer): Record<string, Buffer> {
  const folder = tempFolder();
  execFileSync('pdfdetach', ['-saveall', '-o', folder, saved(pdf)], { stdio: 'pipe' });
  return Object.fromEntries(readdirSync(folder).map((name) => [name, readFileSync(join(folder, name))]));
}
