import type { Child } from './dom.js';

export interface ViewContext {
  /** The pattern's groups, decoded. */
  readonly params: readonly string[];
  /** What follows `?` in the hash. */
  readonly query: URLSearchParams;
  /** Aborted when the view is left or drawn again: pass it to requests, plots and timers. */
  readonly signal: AbortSignal;
}

export interface Route {
  /** Matched against the hash's path, such as `/runs/R00001`. */
  readonly pattern: RegExp;
  /** Its `h1` names the browser's tab and takes the focus. What it throws is shown in its place. */
  view(context: ViewContext): Child | Promise<Child>;
}

export function currentLocation(): { path: string; query: URLSearchParams } {
  const [path, ...query] = location.hash.slice(1).split('?');
  return { path: path || '/', query: new URLSearchParams(query.join('?')) };
}

export function findView(routes: readonly Route[], signal: AbortSignal): Child | Promise<Child> {
  const { path, query } = currentLocation();
  for (const route of routes) {
    const match = route.pattern.exec(path);
    if (match)
      return route.view({ params: match.slice(1).map((part) => decodeURIComponent(part ?? '')), query, signal });
  }
  return undefined;
}
