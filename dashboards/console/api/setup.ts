import type { Result, Verdict } from '../../../core/run/result.js';

/** GET /api/setup */
export interface SetupInfo {
  /** Whether this console may change files. */
  readonly editing: boolean;
  /** Whether there is a site config to list benches and agents in. False in the demo. */
  readonly config: boolean;
  /** What a new bench can start from. */
  readonly templates: readonly string[];
  /** The serial ports that a source may name. */
  readonly ports: readonly string[];
}

/** POST /api/setup/benches gives a BenchFileReply. */
export interface NewBenchRequest {
  readonly name: string;
  readonly template: string;
  readonly title?: string;
  /** Has `serve` run its simulator. */
  readonly simulate?: boolean;
}

/** GET /api/benches/:bench/file */
export interface BenchFileReply {
  readonly path: string;
  /** As it is on disk, valid or not. */
  readonly text: string;
  /** A save gives it back as `base`. */
  readonly version: string;
  /** It came with benchcert, and is never written. */
  readonly shipped: boolean;
  /** After a save that changed it: the copy of what it was. */
  readonly previous?: string;
}

/** POST /api/benches/:bench/file gives a BenchFileReply. */
export interface SaveRequest {
  readonly text: string;
  readonly base: string;
}

/** POST /api/benches/:bench/file/check, with `text`. */
export interface CheckReply {
  readonly problems: readonly { readonly line: number | null; readonly message: string }[];
}

/** POST /api/benches/:bench/file/trial, with `text`. Null: the bench has no run. */
export interface TrialReply {
  readonly trial: { readonly run: string; readonly sealed: Verdict; readonly result: Result } | null;
}

export interface DeviceColumn {
  readonly name: string | null;
  readonly value: string;
  /** A channel, `time`, or null if it is not recorded. */
  readonly channel: string | null;
  /** Null: the bench file's. */
  readonly unit: string | null;
}

export interface AgentState {
  readonly source: string;
  readonly baud: number | null;
  readonly running: boolean;
  /** Its latest messages. */
  readonly notes: readonly string[];
  /** A serial device's latest lines, as they came. */
  readonly lines: readonly string[];
  readonly columns: readonly DeviceColumn[];
}

/** GET /api/benches/:bench/agents, and the reply to a POST there or to …/columns. */
export interface AgentsReply {
  readonly agents: readonly AgentState[];
}

export interface AgentRequest {
  /** Null: none. */
  readonly source: string | null;
  readonly baud?: number;
  /** The source of the agent that it takes the place of. */
  readonly replaces?: string;
}

export interface ColumnsRequest {
  readonly source: string;
  /** One for each of the device's columns, in the order of AgentState's. */
  readonly columns: readonly { readonly channel: string | null; readonly unit?: string | null }[];
}
