import type { Command } from 'commander';
import type { Archive } from '../../archive/runs/runs.js';
import { InputError } from '../../core/errors.js';
import type { Site } from '../../core/site/site.js';
import { checkedReason, redraft, signatoryNamed } from '../../lab/documents/issuing.js';
import { outdatedBy } from '../../lab/history/revise.js';
import { findRun, withArchive } from '../../lab/history/sealed-run.js';
import { loadSite, type SiteOptions } from '../../lab/site/site.js';
import { jsonOption } from '../options/common.js';
import { addSiteOptions } from '../options/site.js';
import { print, printJson } from '../output.js';

interface Options extends SiteOptions {
  readonly reason: string;
  readonly by: string;
  readonly json?: boolean;
}

async function withdraw(site: Site, archive: Archive, name: string, options: Options): Promise<void> {
  const reason = checkedReason(options.reason);
  const by = signatoryNamed(site.documents.signatories, options.by).name;
  const certificate = archive.certificate(name);
  const run = certificate ? undefined : findRun(archive, name);
  const subject = run?.id ?? name;
  const earlier = (certificate ?? run)?.voided;
  if (earlier) throw new InputError(`${subject} is void already (${earlier})`);

  const affected = run ? outdatedBy(archive, run) : [];
  archive.void(run ? { run: run.id, reason } : { certificate: name, reason }, by);
  if (run) await redraft(site, archive, run.id);
  if (options.json) return printJson({ voided: subject, reason, by, affected });
  print(`${subject} is void. It stays in the archive, marked so.`);
  if (affected.length > 0) print(`Tell whoever holds ${affected.join(', ')}: they report this run.`);
}

export function register(program: Command): void {
  const command = program
    .command('void <run-or-certificate>')
    .description('withdraw a run with its certificates, or one certificate; nothing is deleted')
    .requiredOption('--reason <text>', 'why it is withdrawn')
    .requiredOption('--by <name>', 'who withdraws it')
    .addOption(jsonOption());
  addSiteOptions(command).action((name: string, options: Options) => {
    const site = loadSite(options);
    return withArchive(site.data, (archive) => withdraw(site, archive, name, options));
  });
}
