// Slow work says here what it is doing. Whoever has somewhere to show that may watch; otherwise it costs next to nothing.

export interface Step {
  /** Reads by itself, in lower case: "reading the samples". It may hold users' text. */
  doing: string;
  /** Absent where the work cannot tell. */
  percent?: number;
}

/** Is given the steps under way, the outermost first, whenever they change. */
export type Watcher = (steps: readonly Readonly<Step>[]) => void;

const open: Step[] = [];
let watcher: Watcher | undefined;

/** One watcher at a time. With none, the watching ends. */
export function watchProgress(next?: Watcher): void {
  watcher = next;
}

/** Gives the function that ends it. */
function begin(doing: string): () => void {
  const step = { doing };
  open.push(step);
  watcher?.(open);
  return () => {
    open.splice(open.indexOf(step), 1);
    watcher?.(open);
  };
}

/** Says what share of the innermost step is done, from 0 to 1. It may be called often, and outside any step. */
export function reach(share: number): void {
  const [step, percent] = [open.at(-1), Math.min(100, Math.floor(100 * share))];
  if (!step || percent === step.percent || !(percent >= 0)) return;
  step.percent = percent;
  watcher?.(open);
}

/** The step lasts until `work` has returned or thrown, or its promise has settled. */
export function during<T>(doing: string, work: () => T): T {
  const end = begin(doing);
  let result: T | undefined;
  try {
    result = work();
    return result instanceof Promise ? (result.finally(end) as T) : result;
  } finally {
    if (!(result instanceof Promise)) end();
  }
}

/** Goes through items with a step for each: "checking R00003.1 (3 of 20)". */
export function* inTurn<T>(items: readonly T[], doing: (item: T) => string): Generator<T> {
  for (const [i, item] of items.entries()) {
    const end = begin(items.length > 1 ? `${doing(item)} (${i + 1} of ${items.length})` : doing(item));
    try {
      yield item;
    } finally {
      end();
    }
  }
}
