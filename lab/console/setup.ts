import { existsSync, rmSync } from 'node:fs';
import { dirname } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { InputError, quote } from '../../core/errors.js';
import { agentSchema, portOf, SIMULATOR, type SiteAgent } from '../../core/site/agent-schema.js';
import type { Site } from '../../core/site/site.js';
import type * as Api from '../../dashboards/console/api/setup.js';
import { benchAmong, Refusal } from '../../dashboards/console/server/backend.js';
import type { ConsoleAccess } from '../../dashboards/console/server/guard.js';
import { read } from '../../dashboards/console/server/requests.js';
import type { SetupBackend } from '../../dashboards/console/server/setup-backend.js';
import { previewOf } from '../../ingest/agent/sources/lines/preview.js';
import { serialPorts } from '../../ingest/agent/sources/ports.js';
import type { Recorder } from '../../ingest/recorder/recorder.js';
import { problemsOf } from '../site/bench-check.js';
import { EditConflict, isShipped, saveBenchText, versionOf } from '../site/bench-edit.js';
import { type BenchFile, shippedBenchNames } from '../site/benches.js';
import { listColumns, mapOf } from '../site/columns.js';
import { startingPoints, writeNewBench } from '../site/init.js';
import { listBench, replaceAgent } from '../site/site-edit.js';
import { readYamlText } from '../site/yaml-text.js';
import { connectionOf } from '../station/agent.js';
import type { OwnAgent, OwnAgents } from '../station/own-agents.js';
import { checkEditing, mayEdit } from './editing.js';
import type { JobRunner } from './job-runner.js';

const MOST_BENCHES = 100;
const WAIT_MS = 50;
const MOST_WAITS = 20;

/** What setting up a bench needs of a running station. */
export interface SetupParts {
  /** The site config's path. Absent: there is none to write to. */
  readonly config?: string;
  readonly recorder: Recorder;
  readonly agents: OwnAgents;
  /** Those that are recorded, each with its text in force. */
  files(): BenchFile[];
  /** Records one more bench from now on. */
  record(file: BenchFile): Promise<void>;
}

/** What the console may do to the bench files and to the site config's benches and agents. */
export class Setup implements SetupBackend {
  private changing: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly site: Site,
    private readonly access: ConsoleAccess,
    private readonly parts: SetupParts,
    private readonly jobs: JobRunner,
  ) {}

  async info(): Promise<Api.SetupInfo> {
    const editing = mayEdit(this.site, this.access);
    const config = this.parts.config !== undefined;
    return { editing, config, templates: startingPoints(), ports: editing ? await this.ports() : [] };
  }

  create({ name, template, title, simulate }: Api.NewBenchRequest): Promise<Api.BenchFileReply> {
    return this.change(async () => {
      const config = this.config();
      const recorded = this.parts.files();
      // Some disks tell no case apart.
      const names = [...recorded.map(({ bench }) => bench.name), ...shippedBenchNames()];
      if (names.some((one) => one.toLowerCase() === name.toLowerCase())) {
        throw new Refusal(409, `there is a bench ${quote(name)} already; choose another name`);
      }
      if (recorded.length >= MOST_BENCHES) throw new Refusal(409, `the console adds none past ${MOST_BENCHES} benches`);
      const file = writeNewBench(dirname(config), name, template, title);
      try {
        listBench(config, `benches/${name}.yaml`, shippedBenchNames());
      } catch (error) {
        rmSync(file.path);
        throw error;
      }
      await this.parts.record(file);
      if (simulate) await this.swap(name, undefined, { bench: name, source: SIMULATOR });
      return this.file(name);
    });
  }

  file(name: string): Api.BenchFileReply {
    const { path } = this.named(name);
    if (!existsSync(path)) throw new Refusal(409, `${path} is gone; put it back`);
    const text = readYamlText(path);
    return { path, text, version: versionOf(text), shipped: isShipped(path) };
  }

  check(name: string, text: string): Api.CheckReply {
    return { problems: problemsOf(text, this.named(name).bench.name) };
  }

  trial(name: string, text: string): Promise<Api.TrialReply> {
    this.refuseInvalid(name, text);
    return this.jobs.run('benchTrial', name, text);
  }

  save(name: string, { text, base }: Api.SaveRequest): Promise<Api.BenchFileReply> {
    return this.change(async () => {
      const { path, bench } = this.idle(name);
      this.refuseInvalid(name, text);
      const { previous, bench: saved } = saveBenchText(path, name, text, base);
      await this.takeUp(name, connectionOf(saved) !== connectionOf(bench));
      return { path, text, version: versionOf(text), shipped: false, previous };
    });
  }

  agents(name: string): Api.AgentsReply {
    const { bench } = this.named(name);
    const agents = this.parts.agents.of(name).map(({ agent, device, problem }) => ({
      source: agent.source,
      baud: agent.baud ?? null,
      running: device?.running ?? problem === undefined,
      notes: device?.notes ?? (problem ? [problem] : []),
      lines: device?.heard.last ?? [],
      columns: device ? previewOf(device.heard, bench, agent.map).columns : [],
    }));
    return { agents };
  }

  setAgent(name: string, { source, baud, replaces }: Api.AgentRequest): Promise<Api.AgentsReply> {
    return this.change(async () => {
      const port = portOf({ source: source ?? '' });
      if (port !== undefined && !(await this.ports()).includes(port)) {
        throw new InputError(
          `${quote(port)} is no serial port of this machine; plug it in, or list it in the site config`,
        );
      }
      this.idle(name);
      const old = replaces === undefined ? undefined : this.agentOf(name, replaces);
      const kept = old?.agent.source.split(':')[0] === source?.split(':')[0] ? old?.agent : undefined;
      await this.swap(
        name,
        old,
        source === null ? undefined : read(agentSchema, { ...kept, bench: name, source, baud }),
      );
      return this.agents(name);
    });
  }

  assign(name: string, { source, columns }: Api.ColumnsRequest): Promise<Api.AgentsReply> {
    return this.change(async () => {
      const { path, bench } = this.idle(name);
      const own = this.agentOf(name, source);
      const sent = previewOf(own.device?.heard ?? { first: [], last: [] }, bench);
      if (sent.columns.length !== columns.length || columns.length === 0) {
        throw new Refusal(409, `the device now sends ${sent.columns.length} columns; look at them again`);
      }
      const serial = this.parts.agents.of(name).filter(({ agent }) => agent.source.startsWith('serial:'));
      // The bench file has one list of columns, which can describe only one device.
      if (sent.named || serial.length > 1) {
        const names = sent.columns.map((column, i) => (sent.named && column.name) || String(i + 1));
        await this.swap(name, own, { ...own.agent, map: mapOf(bench, names, columns) });
      } else {
        listColumns(path, columns);
        await this.takeUp(name, false);
        const { map, ...unmapped } = own.agent;
        if (map) await this.swap(name, this.agentOf(name, source), unmapped);
      }
      return this.agents(name);
    });
  }

  /** One at a time, since each waits for agents to end. */
  private change<T>(work: () => Promise<T>): Promise<T> {
    checkEditing(this.site, this.access);
    const done = this.changing.then(work).catch((error: unknown) => {
      throw error instanceof EditConflict ? new Refusal(412, error.message) : error;
    });
    this.changing = done.catch(() => {});
    return done;
  }

  private named(name: string): BenchFile {
    return benchAmong(this.parts.files(), ({ bench }) => bench.name, name);
  }

  /** An agent follows a change at once, so one during a run would alter what the run records. */
  private idle(name: string): BenchFile {
    const file = this.named(name);
    if (this.parts.recorder.status(name).runs.some(({ state }) => state === 'open')) {
      throw new Refusal(409, `a run is open on ${name}; stop it first`, 'run-open');
    }
    return file;
  }

  private config(): string {
    if (this.parts.config) return this.parts.config;
    throw new Refusal(409, 'there is no site config to keep this in; run "benchcert init", and "serve" in its folder');
  }

  private refuseInvalid(name: string, text: string): void {
    const lines = this.check(name, text).problems.map(
      ({ line, message }) => `${name}.yaml${line ? `:${line}` : ''}: ${message}`,
    );
    if (lines.length > 0) throw new InputError(lines.join('\n'));
  }

  private agentOf(name: string, source: string): OwnAgent {
    const own = this.parts.agents.of(name).find(({ agent }) => agent.source === source);
    if (own) return own;
    throw new Refusal(409, `no agent of ${name} reads ${quote(source)} here; load the page again`);
  }

  private async ports(): Promise<string[]> {
    const configured = (this.site.agents ?? []).flatMap((agent) => portOf(agent) ?? []);
    return [...new Set([...configured, ...(await serialPorts())])];
  }

  private async swap(name: string, old: OwnAgent | undefined, agent: SiteAgent | undefined): Promise<void> {
    replaceAgent(this.config(), name, old?.agent.source, agent);
    if (old) await this.parts.agents.end(old);
    if (agent) this.parts.agents.start(agent);
  }

  /** Puts a saved file in force. A working device is left connected unless its connection has changed. */
  private async takeUp(name: string, reconnect: boolean): Promise<void> {
    const { recorder, agents } = this.parts;
    // The recorder waits for a file to stay the same, and would block while it did.
    const { version } = this.file(name);
    for (let waits = 0; waits < MOST_WAITS; waits++) {
      recorder.refresh(name, false);
      if (versionOf(this.named(name).bench.text) === version) break;
      await sleep(WAIT_MS);
    }
    for (const own of agents.of(name)) {
      if (own.device ? own.device.running && !reconnect : own.problem === undefined) continue;
      await agents.end(own);
      agents.start(own.agent);
    }
  }
}
