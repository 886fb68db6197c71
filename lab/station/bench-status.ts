import type { Archive } from '../../archive/runs/runs.js';
import { messageOf } from '../../core/errors.js';
import type { Progress } from '../../core/history/campaign.js';
import { type DataSign, type RunSign, STATUS_EVERY_S } from '../../core/site/bench-status.js';
import type { BenchState, Status } from '../../dashboards/console/api.js';
import type { InfluxMirror } from '../../ingest/influx/mirror.js';
import { encodePoint, type Fields } from '../../ingest/influx/writing/line-protocol.js';
import type { Notify } from '../notify.js';

/** Past this, a source's newest samples are not among those that a dashboard takes for current. */
const CLOCK_OFF_S = 2;

function clockText(ms: number): string {
  const seconds = Math.max(0, Math.floor(ms / 1000));
  const [hours, rest] = [Math.floor(seconds / 3600), new Date(seconds * 1000).toISOString().slice(14, 19)];
  return hours > 0 ? `${hours}:${rest}` : rest;
}

/** The gravest thing that keeps a dashboard from showing the bench as it is. */
export function dataSignOf(status: Status, bench: BenchState): DataSign {
  if (status.journal_problem !== null) return 'not-stored';
  if (!status.broker_connected) return 'no-broker';
  if (bench.data !== 'live') return bench.data;
  if (status.influx.state !== 'ok') return 'behind';
  const live = bench.sources.filter(({ state }) => state === 'live');
  if (live.some(({ clock_offset_s }) => Math.abs(clock_offset_s ?? 0) > CLOCK_OFF_S)) return 'clock';
  return bench.simulated ? 'simulated' : 'live';
}

export interface BenchStatusOptions {
  readonly status: () => Status;
  readonly progressOf: (campaign: string) => Promise<Progress>;
  readonly archive: Archive;
  readonly mirror: Pick<InfluxMirror, 'report'>;
  readonly log: Notify;
}

/** Tells InfluxDB what each bench is doing, for the top of its dashboard. */
export class BenchStatusReporter {
  private timer?: NodeJS.Timeout;
  /** The ledger's length at the last report. */
  private entries = 0;
  private readonly lastCampaigns = new Map<string, string | undefined>();
  private readonly campaigns = new Map<string, { through: number; busy: boolean; fields: Fields }>();

  constructor(private readonly options: BenchStatusOptions) {}

  start(): void {
    const report = () => void this.options.mirror.report("the benches' status", () => this.lines());
    this.timer = setInterval(report, STATUS_EVERY_S * 1000);
  }

  stop(): void {
    clearInterval(this.timer);
  }

  lines(): string {
    const status = this.options.status();
    const { length } = this.options.archive.history().bodies;
    if (length !== this.entries) this.lastCampaigns.clear();
    this.entries = length;
    const nowMs = Date.parse(status.time);
    // A recorder that stands by leaves a bench to its owner.
    const recorded = status.benches.filter(({ recording }) => recording);
    return recorded
      .map((state) => encodePoint('status', { bench: state.bench }, this.fieldsOf(status, state, nowMs), nowMs * 1000))
      .join('');
  }

  private fieldsOf(status: Status, state: BenchState, nowMs: number): Fields {
    const run = state.runs.find((one) => one.state === 'open') ?? state.runs.at(0);
    const details = run?.details ?? state.trigger?.armed;
    const sign: RunSign = run?.state ?? (details ? 'armed' : 'idle');
    const campaign = details?.campaign ?? (run ? undefined : this.lastCampaignOn(state.bench));
    const lasted = run?.state === 'open' ? clockText(nowMs - Date.parse(run.started_at)) : undefined;
    return {
      data: dataSignOf(status, state),
      run: sign,
      run_text: [details?.procedure, details?.specimen, lasted].filter(Boolean).join(' · ') || '–',
      ...(campaign && {
        campaign,
        campaign_text: campaign,
        campaign_outcome: 'none',
        ...this.campaignFields(campaign),
      }),
    };
  }

  private lastCampaignOn(bench: string): string | undefined {
    if (!this.lastCampaigns.has(bench)) {
      this.lastCampaigns.set(bench, this.options.archive.find({ bench, limit: 1 }).at(0)?.campaign ?? undefined);
    }
    return this.lastCampaigns.get(bench);
  }

  /** It is worked out elsewhere, once for each change of the ledger that bears on it. Meanwhile no verdict is given. */
  private campaignFields(name: string): Fields {
    const known = this.campaigns.get(name) ?? { through: 0, busy: false, fields: {} };
    this.campaigns.set(name, known);
    if (known.busy || known.through === this.entries) return known.fields;
    const changed = this.options.archive.history().changesTo(name, known.through).length > 0;
    known.through = this.entries;
    if (!changed) return known.fields;

    known.busy = true;
    known.fields = { ...known.fields, campaign_outcome: 'unknown' };
    void this.progressFields(name).then((fields) => Object.assign(known, { busy: false, fields }));
    return known.fields;
  }

  private async progressFields(name: string): Promise<Fields> {
    try {
      const { plan, done, planned, verdict, simulated, stops } = await this.options.progressOf(name);
      return {
        campaign_done: plan ? done : stops.length,
        campaign_planned: plan && planned,
        campaign_text: `${name} · ${plan ? `${done} / ${planned}` : stops.length}`,
        campaign_outcome: simulated ? `${verdict} (simulated)` : verdict,
      };
    } catch (error) {
      this.options.log(`Grafana is not told how campaign ${name} stands: ${messageOf(error)}`);
      return { campaign_outcome: 'unknown' };
    }
  }
}
