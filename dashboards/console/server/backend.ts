import type { Readable } from 'node:stream';
import { InputError, quote } from '../../../core/errors.js';
import type { OpeningDetails } from '../../../core/run/run.js';
import type * as Api from '../api.js';
import type { CampaignBackend } from './campaign-backend.js';
import type { RemarkBackend } from './remark-backend.js';
import type { ReviewBackend } from './review-backend.js';
import type { SetupBackend } from './setup-backend.js';

/** Bad input that has an HTTP status of its own. Any other InputError is a 400. */
export class Refusal extends InputError {
  constructor(
    readonly status: number,
    message: string,
    readonly code?: Api.ErrorCode,
  ) {
    super(message);
  }
}

export function benchAmong<T>(items: readonly T[], nameOf: (item: T) => string, name: string): T {
  const item = items.find((one) => nameOf(one) === name);
  if (item) return item;
  throw new Refusal(404, `there is no bench ${quote(name)} here; use one of ${items.map(nameOf).join(', ')}`);
}

export interface Download {
  readonly name: string;
  readonly bytes: number;
  readonly body: Readable;
}

export type Subject = { readonly run: string } | { readonly campaign: string };

/** Throws a 404 Refusal for a bench that is not recorded. */
export interface BenchBackend {
  list(): readonly Api.BenchInfo[];
  plan(bench: string, request: Api.PlanRequest): Api.PlanReply;
  status(): Api.Status;
  start(bench: string, details: OpeningDetails, fault?: string): Promise<Api.StartReply>;
  /** `signal` ends the waiting, never the run's way to its verdict. */
  stop(bench: string, wait: boolean, signal: AbortSignal): Promise<Api.Finished>;
  /** Null disarms. */
  arm(bench: string, details: OpeningDetails | null): Api.TriggerState;
}

export interface LiveListener {
  /** Absent: it wants every bench's samples. */
  watches?(bench: string): boolean;
  samples(samples: Api.LiveSamples): void;
  finished(run: Api.Finished): void;
}

export interface LiveBackend {
  /** Returns a function that ends it. */
  listen(listener: LiveListener): () => void;
  history(bench: string): Api.LiveSamples;
}

export interface HistoryBackend {
  campaigns(): Promise<readonly Api.CampaignSummary[]>;
  campaign(name: string): Promise<Api.CampaignReply>;
  runs(query: Api.RunQuery): Promise<Api.RunsReply>;
  run(name: string): Promise<Api.RunReply>;
  plots(name: string, window: Api.WindowQuery): Promise<Api.PlotsReply>;
  overlay(names: readonly string[], window: Api.WindowQuery): Promise<Api.OverlayReply>;
  metrics(): Promise<Api.MetricsReply>;
  trend(metric: string, query: Api.RunQuery): Promise<Api.TrendReply>;
  verify(name: string): Promise<Api.VerifyReply>;
  issue(subject: Subject, request: Api.IssueRequest): Promise<Api.IssueReply>;
  document(subject: Subject, query: Api.DocumentQuery): Promise<Download>;
  bundle(subject: Subject): Promise<Download>;
  xlsx(subject: Subject): Promise<Download>;
  csv(name: string): Promise<Download>;
}

/** All that the console's server knows of the product. */
export interface ConsoleBackend {
  readonly site: Omit<Api.SiteInfo, 'api' | 'login' | 'max_upload_bytes'>;
  readonly benches: BenchBackend;
  readonly setup: SetupBackend;
  readonly campaigns: CampaignBackend;
  readonly live: LiveBackend;
  readonly remarks: RemarkBackend;
  readonly history: HistoryBackend;
  readonly review: ReviewBackend;
  /** The file is the caller's to remove. `signal` gives the analysis up. */
  analyse(path: string, query: Api.AnalyseQuery, signal: AbortSignal): Promise<Api.AnalyseReply | Download>;
}
