/// <reference types="node" preserve="true" />
// What `import … from 'benchcert'` gives. Its types may need our dependencies, and no devDependency such as pdfkit's.
import type { Bench } from '../core/bench/bench.js';
import type { Plot } from '../core/run/plot.js';
import type { Result } from '../core/run/result.js';
import type { RunDetails } from '../core/run/run.js';
import type { Laboratory } from '../core/site/laboratory.js';
import { DEFAULT_DISPLAY, type UnitSystem } from '../core/wording/display.js';
import type { Language } from '../core/wording/language.js';
import { SOFTWARE } from './package.js';
import { loadBench as loadSiteBench } from './site/benches.js';

export { analyse } from '../analysis/analyse.js';
export { planOf, type TestOptions } from '../analysis/plan.js';
export { plotsOf } from '../analysis/plots/plots.js';
export { parseBench } from '../analysis/rigs/index.js';
export { InputError } from '../core/errors.js';
export type { Finding } from '../core/run/findings.js';
export type { Marks } from '../core/run/marks.js';
export type { Channel, Recording } from '../core/run/recording.js';
export type { Plan, Verdict } from '../core/run/result.js';
export type { Mapping } from '../ingest/files/columns/mapping.js';
export type { ReadOptions } from '../ingest/files/options.js';
export { readRecording } from '../ingest/files/read-recording.js';
export type { Amended, AmendOptions } from './documents/amend.js';
export type { IssueOptions } from './documents/report.js';
export type { Issued } from './documents/terms.js';
export type { Exported, ExportOptions } from './export/index.js';
export { type AnalysedFile, analyseFile, type FileOptions } from './files/analyse-file.js';
export type { FilterOptions } from './history/filters.js';
export type { RunDescription, RunList } from './history/records.js';
export type { ImportSummary } from './import/summary.js';
export { type Lab, type LabImportOptions, type LabOptions, openLab } from './open-lab.js';
export type { Verification } from './verify/audit.js';
export type { VerifyOptions } from './verify/index.js';
export type { Bench, Laboratory, Plot, Result };

/** By a shipped bench's name or a bench file's path. No site config is read. */
export const loadBench = (nameOrPath: string): Bench => loadSiteBench(nameOrPath);

export interface CertificateOptions {
  readonly result: Result;
  readonly plots: readonly Plot[];
  /** The procedure, its settings and the marks are the result's. */
  readonly details?: Omit<RunDetails, 'procedure' | 'settings' | 'marks'>;
  readonly laboratory?: Laboratory;
  readonly language?: Language;
  readonly units?: UnitSystem;
  readonly paper?: 'a4' | 'letter';
  /** The draft's date. Absent: now. */
  readonly date?: Date;
}

export interface Certificate {
  readonly pdf: Uint8Array;
  /** Each names a character that the font could not print. */
  readonly warnings: readonly string[];
}

/** An unsigned draft with the result attached. Only an archive, with its ledger and keys, can issue one. */
export async function renderCertificate(options: CertificateOptions): Promise<Certificate> {
  const { result, plots, details, laboratory } = options;
  // Loaded here, so that a program that only analyses does not wait for the PDF writer.
  const [reports, { jsonAttachment }] = await Promise.all([
    import('../reports/certificate.js'),
    import('./documents/options.js'),
  ]);
  return reports.renderCertificate({
    result,
    plots,
    details,
    laboratory,
    display: {
      language: options.language ?? DEFAULT_DISPLAY.language,
      units: options.units ?? DEFAULT_DISPLAY.units,
      converted: options.units !== undefined,
    },
    paper: options.paper === 'letter' ? 'Letter' : 'A4',
    issuedAt: options.date,
    provenance: { software: SOFTWARE },
    attachments: [jsonAttachment('result.json', result)],
  });
}
