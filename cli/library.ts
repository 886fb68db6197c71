/// <reference types="node" preserve="true" />
// What `import … from 'benchcert'` gives. Its types may need our dependencies, and no devDependency such as pdfkit's.
import type { Bench } from '../core/bench.js';
import { DEFAULT_DISPLAY, type UnitSystem } from '../core/display.js';
import type { Laboratory } from '../core/laboratory.js';
import type { Language } from '../core/language.js';
import type { Plot } from '../core/plot.js';
import type { Result } from '../core/result.js';
import type { RunDetails } from '../core/run.js';
import { loadBench as loadSiteBench } from './benches.js';
import { SOFTWARE } from './package.js';

export { analyse } from '../analysis/analyse.js';
export { planOf, type TestOptions } from '../analysis/plan.js';
export { plotsOf } from '../analysis/plots.js';
export { parseBench } from '../analysis/rigs/index.js';
export { InputError } from '../core/errors.js';
export type { Finding } from '../core/findings.js';
export type { Marks } from '../core/marks.js';
export type { Channel, Recording } from '../core/recording.js';
export type { Plan, Verdict } from '../core/result.js';
export type { Mapping } from '../ingest/files/mapping.js';
export type { ReadOptions } from '../ingest/files/options.js';
export { readRecording } from '../ingest/files/read-recording.js';
export { type AnalysedFile, analyseFile, type FileOptions } from './analyse-file.js';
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
    import('./document-options.js'),
  ]);
  return reports.renderCertificate({
    result,
    plots,
    details,
    laboratory,
    display: { language: options.language ?? DEFAULT_DISPLAY.language, units: options.units ?? DEFAULT_DISPLAY.units },
    paper: options.paper === 'letter' ? 'Letter' : 'A4',
    issuedAt: options.date,
    provenance: { software: SOFTWARE },
    attachments: [jsonAttachment('result.json', result)],
  });
}
