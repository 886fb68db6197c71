import type { ArmRequest, BenchInfo, BenchState, Finished, StartRequest, StopRequest } from '../../api.js';
import { post } from '../client.js';
import { fill, h, setText } from '../dom.js';
import { label } from '../preferences.js';
import { errorNotice } from '../widgets.js';
import type { Link } from './feed.js';
import { benchIn } from './health.js';
import { words } from './wording.js';

type Phase = keyof ReturnType<typeof words>['runState'];

export function phaseOf(state: BenchState | undefined): Phase {
  if (!state) return 'unknown';
  const pending = (['open', 'waiting', 'analysing'] as const).find((one) =>
    state.runs.some((run) => run.state === one),
  );
  // A replay closes its own run, and only "Finish without waiting" can cut it short.
  const replayed = state.runs.every((run) => run.state !== 'open' || run.opened_by === 'replay');
  if (pending === 'open' && replayed) return 'ending';
  // A triggered run whose end is already set waits for samples that are yet to be taken: nothing is late.
  const timed = state.runs.every((run) => run.state !== 'waiting' || run.opened_by === 'trigger');
  if (pending === 'waiting' && timed && state.data === 'live') return 'ending';
  return pending ?? (state.trigger?.armed ? 'armed' : 'idle');
}

/** `speed above 100 rpm`, in the reader's language. */
function conditionText(condition: string): string {
  const [channel, edge, ...level] = condition.split(' ');
  const edges: Readonly<Record<string, string>> = words().edges;
  return [label(channel), edges[edge] ?? edge, ...level].join(' ');
}

function stopwatch(ms: number): string {
  const seconds = Math.max(0, Math.floor(ms / 1000));
  return `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, '0')}`;
}

/** The state of the run, which is always the server's, and the buttons that change it. */
export function runBar(bench: BenchInfo, details: () => StartRequest, finished: (run: Finished) => void) {
  const [phaseText, elapsed] = [h('strong', { role: 'status' }), h('span', { role: 'timer' })];
  const [remark, problem] = [h('p', { class: 'remark' }), h('div', { class: 'problem' })];
  const send = <Reply>(action: string, body?: object) => post<Reply>(`/api/benches/${bench.name}/${action}`, body);
  let armed = false;

  /** `aria-disabled` rather than `disabled`, which would throw the keyboard's focus back to the top of the page. */
  function button(name: string, kind: string, act: () => Promise<unknown>): HTMLButtonElement {
    let busy = false;
    const onclick = async () => {
      if (busy || element.ariaDisabled === 'true') return;
      busy = true;
      fill(problem);
      await act().catch((error: unknown) => fill(problem, errorNotice(error)));
      busy = false;
    };
    const element = h('button', { type: 'button', class: kind, onclick }, name);
    return element;
  }

  // Start and Stop are two buttons, so that a double tap cannot end the run that it began.
  const start = button(words().start, 'primary', () => send('start', details()));
  const stop = button(words().stop, 'stop', async () => {
    // The reply waits for the verdict, and the next run may need stopping before that.
    send<Finished>('stop').then(finished, (error: unknown) => fill(problem, errorNotice(error)));
    stop.ariaDisabled = 'true';
  });
  const release = button(words().release, '', () =>
    send<Finished>('stop', { wait: false } satisfies StopRequest).then(finished),
  );
  const arm = button(words().arm, '', () => {
    const { fault: _, ...carried } = details();
    return armed ? send('disarm') : send('arm', carried satisfies ArmRequest);
  });
  const element = h(
    'section',
    { class: 'run-bar', 'aria-label': words().run },
    h('div', { class: 'run-state' }, h('p', null, phaseText, elapsed), remark),
    h('div', { class: 'row' }, release, bench.trigger && arm, start, stop),
    problem,
  );

  function update(link: Link): void {
    const state = benchIn(link, bench.name);
    const phase = phaseOf(state);
    const runIn = (wanted: Phase) => state?.runs.find((one) => one.state === wanted);
    const run = phase === 'ending' ? (runIn('open') ?? runIn('waiting')) : runIn(phase);
    const usable = state?.recording === true;
    armed = Boolean(state?.trigger?.armed);
    element.dataset.phase = phase;
    setText(phaseText, words().runState[phase]);
    const timed = (phase === 'open' || phase === 'ending') && run && typeof link !== 'string';
    setText(elapsed, timed ? stopwatch(Date.parse(link.time) - Date.parse(run.started_at)) : '');
    if (phase === 'waiting') setText(remark, words().waitingFor(run?.waiting_for.join(', ') || words().anySource));
    else if (run)
      setText(remark, [run.details.specimen, phase === 'ending' && words().endsItself].filter(Boolean).join(' · '));
    else setText(remark, bench.trigger ? words().trigger(conditionText(bench.trigger.start)) : '');
    start.ariaDisabled = String(!usable || phase === 'open' || phase === 'ending');
    stop.ariaDisabled = String(!usable || phase !== 'open');
    arm.ariaDisabled = String(!usable);
    setText(arm, armed ? words().disarm : words().arm);
    release.hidden = phase !== 'waiting' && phase !== 'ending';
  }
  return { element, update };
}
