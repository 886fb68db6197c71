import type { EventMark, Marks } from '../../../../core/run/marks.js';
import type { Event } from '../../../../core/run/result.js';
import type { ChannelsReply, Correction, PreviewReply } from '../../api/review.js';
import type { RunReply } from '../../api.js';
import { post } from '../client.js';
import { runPath } from '../history/parts.js';
import { display } from '../preferences.js';

/** By revision. A change of language draws the page again, and must not lose the work. */
const unsaved = new Map<string, Correction>();

export const forget = (run: string): boolean => unsaved.delete(run);

export const previewOf = (run: string, correction: Correction, signal: AbortSignal): Promise<PreviewReply> =>
  post(`${runPath(run)}/preview`, { ...correction, lang: display().language, units: display().units }, signal);

/** A correction that is not sealed, and the result that it would give. */
export class Draft {
  correction: Correction = {};
  /** Only when `ready` is `preview` that of `correction`. Until then it is the last that the server accepted. */
  state: 'ready' | 'working' | 'refused' = 'ready';
  problem: unknown;
  /** The mark that places each of the preview's events, if one does. */
  private owners: (EventMark | undefined)[] = [];
  private asking?: AbortController;
  private readonly listeners: (() => void)[] = [];

  constructor(
    readonly run: RunReply,
    public preview: PreviewReply,
    readonly markable: ChannelsReply['markable'],
    private readonly signal: AbortSignal,
  ) {
    this.findOwners();
    const earlier = unsaved.get(run.name);
    if (earlier && this.editable) void this.replace(earlier);
  }

  get editable(): boolean {
    return this.run.voided === null && this.run.superseded_by === null;
  }

  get marks(): Marks {
    return this.correction.marks ?? this.run.marks ?? {};
  }

  /** Calls it now, and after each change. */
  watch(listener: () => void): void {
    this.listeners.push(listener);
    listener();
  }

  canMove({ kind, onset_rule }: Event): boolean {
    return this.editable && onset_rule !== 'window' && this.markable.some((one) => one === kind);
  }

  /** Where the engineer has put an event, even before the server has answered. */
  timesOf(index: number): { from_s: number | null; to_s: number | null } {
    const [{ start_s, end_s }, mark] = [this.preview.result.events[index], this.ownerOf(index)];
    return { from_s: mark?.from_s ?? start_s, to_s: mark?.to_s ?? end_s };
  }

  move(index: number, times: { from_s?: number; to_s?: number }): void {
    const [event, earlier] = [this.preview.result.events[index], this.ownerOf(index)];
    const kind = this.markable.find((one) => one === event.kind);
    if (!kind || event.start_s === null) return;
    const mark = { kind, from_s: event.start_s, ...earlier, ...times };
    this.owners[index] = mark;
    this.mark({ events: [...(this.marks.events ?? []).filter((one) => one !== earlier), mark] });
  }

  exclude(channel: string, from_s: number, to_s: number): void {
    this.mark({ exclude: [...(this.marks.exclude ?? []), { channel, from_s, to_s }] });
  }

  mark(marks: Marks): void {
    this.change({ marks: { ...this.marks, ...marks } });
  }

  change(more: Correction): void {
    void this.replace({ ...this.correction, ...more });
  }

  async replace(correction: Correction): Promise<void> {
    this.asking?.abort();
    this.asking = new AbortController();
    const wanted = AbortSignal.any([this.signal, this.asking.signal]);
    this.correction = correction;
    unsaved.set(this.run.name, correction);
    this.tell('working');
    try {
      const preview = await previewOf(this.run.name, correction, wanted);
      if (wanted.aborted) return;
      this.preview = preview;
      this.findOwners();
    } catch (error) {
      this.problem = error;
      if (!wanted.aborted) this.tell('refused');
      return;
    }
    this.tell('ready');
  }

  private ownerOf(index: number): EventMark | undefined {
    return this.marks.events?.find((mark) => mark === this.owners[index]);
  }

  private findOwners(): void {
    this.owners = this.preview.result.events.map(({ kind, start_s, onset_rule }) => {
      if (onset_rule !== 'mark' || start_s === null) return undefined;
      const away = ({ from_s }: EventMark) => Math.abs(from_s - start_s);
      return this.marks.events?.filter((mark) => mark.kind === kind).sort((a, b) => away(a) - away(b))[0];
    });
  }

  private tell(state: Draft['state']): void {
    this.state = state;
    for (const listener of this.listeners) listener();
  }
}
