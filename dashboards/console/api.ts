import type { CampaignNote, CampaignVerdict, Progress } from '../../core/history/campaign.js';
import type { BenchIdentity, Plan, Verdict } from '../../core/run/result.js';
import type { OpeningDetails } from '../../core/run/run.js';
import type { UnitSystem } from '../../core/wording/display.js';
import type { Language, Text } from '../../core/wording/language.js';
import type { Curve } from './api/curve.js';

export type { Curve } from './api/curve.js';
export type * from './api/history.js';

// The console's JSON API. Numbers are in coherent SI, and instants in ISO 8601 unless a name says otherwise.
// A POST takes `Content-Type: application/json`, except the upload. The page loads this module, so it imports only types.

/** In every reply's `Benchcert-Api` header. Fields may be added without raising it. */
export const API_VERSION = 1;
export const MAX_UPLOAD_BYTES = 256 * 2 ** 20;
export const MAX_PLOT_WIDTH = 10_000;
/** How much a new listener is given of the live samples. */
export const LIVE_HISTORY_S = 30;

export type ErrorCode = 'run-open' | 'no-run' | 'standby' | 'too-many-tokens';

/** Any reply of status 400 or more. 401: log in first. */
export interface ApiError {
  readonly error: string;
  /** Of the refusals that an operator meets most, so that they can be worded in another language. */
  readonly code?: ErrorCode;
}

/** POST /api/login, with `{ token }`; POST /api/logout. Both reply `{}`. */
export interface LoginRequest {
  readonly token: string;
}

/** GET /api/site */
export interface SiteInfo {
  readonly api: typeof API_VERSION;
  readonly software: string;
  readonly demo: boolean;
  /** There is a token, so there is a login to leave. */
  readonly login: boolean;
  /** The laboratory's defaults. */
  readonly language: Language;
  readonly units: UnitSystem;
  /** Who may issue. Empty: any name. */
  readonly signatories: readonly string[];
  readonly max_upload_bytes: number;
}

export interface ChannelInfo {
  readonly name: string;
  /** The standard channel that it stands for, where its own name is another. */
  readonly role: string | null;
  /** The SI unit of its live samples and its range. */
  readonly unit: string;
  /** As the bench file has it, such as `bar`. */
  readonly bench_unit: string;
  readonly range: readonly [number, number] | null;
  /** Only for a command that is active when its samples are zero. */
  readonly active?: 'low';
  /** Only for a computed channel: its formula, and the recorded channels behind it. */
  readonly computed?: { readonly formula: string; readonly inputs: readonly string[] };
}

/** A setting is sent as text with its unit: `3500 N`. Leave out one that is empty. */
export interface SettingInfo {
  readonly name: string;
  /** The test cannot be planned without it, and it has no default. */
  readonly required: boolean;
  readonly default: string | null;
  /** A typical value, from the simulator. */
  readonly example: string | null;
  readonly choices: readonly string[] | null;
  /** The SI unit of a quantity; `''` for a pure number, and null for a word. */
  readonly unit: string | null;
  /** Usual units to offer beside the field. Any of the same dimension is understood. */
  readonly units: readonly string[];
}

export interface ProcedureInfo {
  readonly name: string;
  readonly settings: readonly SettingInfo[];
  readonly metrics: readonly string[];
  /** By metric, the channel or role that it is a level or a peak of. */
  readonly plotted: Readonly<Record<string, string>>;
  /** What the demo's simulator can be asked for. Empty outside the demo. */
  readonly faults: readonly string[];
}

/** GET /api/benches gives a list of these, and GET /api/benches/:bench one. */
export interface BenchInfo extends BenchIdentity {
  /** False: it is listed for analysing files only, and has no status, runs or live samples. */
  readonly recorded: boolean;
  /** Starting a run drives a simulator. */
  readonly simulated: boolean;
  readonly channels: readonly ChannelInfo[];
  /** Speed and ΔP, where the console computes them for its live view alone. */
  readonly derived: readonly ChannelInfo[];
  /** The first is the default. */
  readonly procedures: readonly ProcedureInfo[];
  /** The bench file's labels and units, of all its procedures, if it has any. */
  readonly terms?: Plan['terms'];
  readonly trigger: { readonly start: string; readonly procedure: string } | null;
}

/** POST /api/benches/:bench/plan gives a Plan. */
export interface PlanRequest {
  readonly procedure?: string;
  readonly settings?: Readonly<Record<string, string>>;
}
export type PlanReply = Plan;

/** POST /api/benches/:bench/start. Leave out a field that is empty. */
export type StartRequest = Partial<OpeningDetails> & { readonly fault?: string };
export interface StartReply {
  readonly key: string;
  readonly started_at: string;
}

/** POST /api/benches/:bench/stop replies with a Finished, once the run has its verdict. */
export interface StopRequest {
  /** False: go on without sources that are behind. It also releases a stop that is waiting. */
  readonly wait?: boolean;
}
export interface Finished {
  readonly id: string;
  readonly bench: string;
  readonly verdict: Verdict;
}

/** POST /api/benches/:bench/arm, with the details that its runs carry; POST /api/benches/:bench/disarm. */
export type ArmRequest = Partial<OpeningDetails>;
export interface TriggerState {
  readonly start: string;
  readonly armed: OpeningDetails | null;
}

export interface SourceState {
  readonly name: string;
  /** `stale`: samples are overdue. `offline`: long overdue, or not heard since the start. `ended`: it said goodbye. */
  readonly state: 'live' | 'stale' | 'offline' | 'ended';
  readonly silent_s: number | null;
  readonly rate_hz: number | null;
  readonly channels: readonly string[];
  readonly missing_frames: number;
  readonly clock_offset_s: number | null;
}

export interface PendingRun {
  readonly key: string;
  readonly state: 'open' | 'waiting' | 'analysing' | 'failed';
  readonly opened_by: 'operator' | 'trigger' | 'replay';
  readonly started_at: string;
  readonly details: OpeningDetails;
  readonly waiting_for: readonly string[];
}

/** GET /api/benches/:bench/status */
export interface BenchState {
  readonly bench: string;
  /** The worst of the sources that the bench depends on now; `offline` with none. */
  readonly data: 'live' | 'stale' | 'offline';
  /** The latest samples are simulated. */
  readonly simulated: boolean;
  /** False: another recorder has the bench. */
  readonly recording: boolean;
  readonly bench_file: {
    /** Of the text in force. */
    readonly sha256: string | null;
    /** Why the file as it stands is not used, and the last good one is. */
    readonly problem: string | null;
    /** A good edit waits for the open run to end. */
    readonly waiting: boolean;
    /** The live sources that go by another calibration. */
    readonly differing_sources: readonly string[];
  };
  readonly sources: readonly SourceState[];
  /** Not yet finished, newest first. */
  readonly runs: readonly PendingRun[];
  readonly trigger: TriggerState | null;
}

export interface InfluxState {
  readonly state: 'none' | 'ok' | 'behind' | 'down';
  /** Frames in the journal that InfluxDB has yet to take. */
  readonly backlog_frames: number;
  readonly problem: string | null;
}

/** GET /api/status */
export interface Status {
  readonly time: string;
  readonly broker_connected: boolean;
  /** Why the journal takes no samples; null while it does. */
  readonly journal_problem: string | null;
  /** Messages that could not be understood. */
  readonly set_aside: number;
  readonly influx: InfluxState;
  readonly benches: readonly BenchState[];
}

export interface LiveSamples {
  readonly bench: string;
  readonly simulated: boolean;
  /** The last seconds, which replace what the listener has. Otherwise they follow it. */
  readonly history: boolean;
  /** `time` is in seconds since 1970 on the source's clock, and always rises. `unit` is SI. */
  readonly channels: Readonly<Record<string, Curve & { readonly unit: string }>>;
}

/**
 * GET /api/events?bench=NAME, as server-sent events of these names. `status` comes at once, then every second and on a
 * change. `run` is for every bench. `samples` is for the bench named, if any.
 */
export interface LiveEvents {
  readonly status: Status;
  readonly samples: LiveSamples;
  readonly run: Finished;
}

/** GET /api/campaigns gives a list of these. */
export interface CampaignSummary {
  readonly name: string;
  readonly title: Text | null;
  readonly bench: string | null;
  readonly verdict: CampaignVerdict;
  readonly planned: number;
  readonly done: number;
  readonly counts: 'stops' | 'runs';
  readonly simulated: boolean;
}

/** GET /api/campaigns/:name. GET /api/campaigns/:name/report takes a DocumentQuery, and /bundle gives a zip. */
export interface CampaignReply extends Progress {
  readonly notes: readonly CampaignNote[];
  /** What to start the next planned stop with. */
  readonly next_run: Required<PlanRequest> | null;
}

/** All are optional. `from` and `to` are days or instants. */
export const RUN_FILTERS = [
  'bench',
  'procedure',
  'specimen',
  'campaign',
  'operator',
  'verdict',
  'from',
  'to',
  'sensor',
  'limit',
] as const;
export type RunQuery = Partial<Record<(typeof RUN_FILTERS)[number], string>>;
