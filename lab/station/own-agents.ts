import { InputError } from '../../core/errors.js';
import { SIMULATOR, type SiteAgent } from '../../core/site/agent-schema.js';
import type { Broker } from '../../core/site/server.js';
import type { Site } from '../../core/site/site.js';
import type { LiveFeed } from '../console/live-feed.js';
import { Simulator } from '../console/simulator.js';
import type { Notify } from '../notify.js';
import type { BenchFile } from '../site/benches.js';
import { DeviceAgent } from './device-agent.js';

export interface OwnAgentsOptions {
  readonly site: Site;
  readonly broker: Broker;
  readonly feed: LiveFeed;
  /** By bench. The console starts its runs on those that are here. */
  readonly simulators: Map<string, Simulator>;
  /** With the text in force. */
  readonly fileOf: (bench: string) => BenchFile;
  readonly log: Notify;
}

export interface OwnAgent {
  readonly agent: SiteAgent;
  readonly device?: DeviceAgent;
  /** Why a simulator could not start. */
  readonly problem?: string;
}

/** The agents that `serve` runs itself. One that fails never stops the recorder. */
export class OwnAgents {
  private readonly all = new Set<OwnAgent>();
  private stopped = false;

  constructor(private readonly options: OwnAgentsOptions) {}

  of(bench: string): OwnAgent[] {
    return [...this.all].filter(({ agent }) => agent.bench === bench);
  }

  start(agent: SiteAgent): void {
    if (this.stopped) return;
    const { site, broker, fileOf } = this.options;
    const log: Notify = (note) => this.options.log(`${agent.bench}, ${agent.source}: ${note}`);
    const order = () => {
      const { path, bench } = fileOf(agent.bench);
      return { site, broker, agent, bench: { path, text: bench.text } };
    };
    this.all.add(
      agent.source === SIMULATOR ? this.simulate(agent, log) : { agent, device: new DeviceAgent(order, log) },
    );
  }

  async end(own: OwnAgent): Promise<void> {
    const { simulators } = this.options;
    const simulator = own.device ? undefined : simulators.get(own.agent.bench);
    if (simulator) simulators.delete(own.agent.bench);
    await (own.device ?? simulator)?.stop();
    this.all.delete(own);
  }

  async stop(): Promise<void> {
    this.stopped = true;
    await Promise.all([...this.all].map((own) => this.end(own)));
  }

  private simulate(agent: SiteAgent, notify: Notify): OwnAgent {
    const { site, broker, feed, simulators, fileOf, log } = this.options;
    const simulator = new Simulator({
      ...{ broker, data: site.data, feed, log },
      get bench() {
        return fileOf(agent.bench).bench;
      },
    });
    try {
      simulator.start();
      simulators.set(agent.bench, simulator);
      return { agent };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      notify(`WARNING: ${error.message}`);
      return { agent, problem: error.message };
    }
  }
}
