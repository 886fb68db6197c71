import type { LiveEvents, Status } from '../../api.js';
import { get } from '../client.js';

/** The server sends its status every second, so this much silence is a lost connection, even if the socket is open. */
const SILENCE_MS = 3500;
const RETRY_MS = 1500;

/** What is known of the server. An old status is never kept. */
export type Link = Status | 'connecting' | 'lost';

export interface Listener {
  link(link: Link): void;
  samples?(samples: LiveEvents['samples']): void;
  run?(run: LiveEvents['run']): void;
}

/** Follows the server's events, reconnecting for ever, until `signal` aborts. */
export function follow(bench: string | null, listener: Listener, signal: AbortSignal): void {
  let source: EventSource | undefined;
  let timer: number | undefined;

  function close(): void {
    source?.close();
    clearTimeout(timer);
  }

  function expectStatus(): void {
    clearTimeout(timer);
    timer = setTimeout(lose, SILENCE_MS);
  }

  function lose(): void {
    close();
    listener.link('lost');
    // An EventSource does not say why it failed. An ordinary request finds out whether the login has lapsed.
    get('/api/site', AbortSignal.timeout(RETRY_MS)).catch(() => {});
    timer = setTimeout(open, RETRY_MS);
  }

  function open(): void {
    source = new EventSource(`/api/events${bench ? `?${new URLSearchParams({ bench })}` : ''}`);
    source.addEventListener('status', ({ data }) => {
      expectStatus();
      listener.link(JSON.parse(data));
    });
    source.addEventListener('samples', ({ data }) => listener.samples?.(JSON.parse(data)));
    source.addEventListener('run', ({ data }) => listener.run?.(JSON.parse(data)));
    source.addEventListener('error', lose);
    expectStatus();
  }

  // A browser allows six connections to a server, so a tab that nobody sees gives its own up.
  function restart(): void {
    close();
    listener.link('connecting');
    if (!document.hidden) open();
  }

  if (signal.aborted) return;
  document.addEventListener('visibilitychange', restart, { signal });
  signal.addEventListener('abort', close);
  restart();
}
