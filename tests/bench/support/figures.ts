import { cpus, totalmem } from 'node:os';
import type { Reporter } from 'vitest/reporters';

const MARK = 'figure: ';

/** How often each measurement is made. Its median is reported. */
export const REPEATS = Number(process.env.BENCHCERT_BENCH_REPEATS ?? 3);

export const median = (values: readonly number[]): number => values.toSorted((a, b) => a - b)[values.length >> 1];

export async function repeated<T>(measure: (round: number) => Promise<T>, times = REPEATS): Promise<T[]> {
  const results: T[] = [];
  for (let round = 0; round < times; round++) results.push(await measure(round));
  return results;
}

export interface Figure {
  readonly what: string;
  readonly measured: string;
  /** Absent for a figure that others are compared with. */
  readonly target?: string;
  readonly met?: boolean;
}

/** A missed target is reported, and fails nothing: only a wrong or lost value does. */
export function report(figure: Figure): void {
  console.log(MARK + JSON.stringify(figure));
}

/** Prints all the figures of a run as one table. */
export class FigureReporter implements Reporter {
  private readonly figures: Figure[] = [];

  onUserConsoleLog({ content }: { content: string }): void {
    for (const line of content.split('\n'))
      if (line.startsWith(MARK)) this.figures.push(JSON.parse(line.slice(MARK.length)));
  }

  onTestRunEnd(): void {
    const machine = `${cpus().length} cores of ${cpus()[0].model}, ${Math.round(totalmem() / 2 ** 30)} GiB`;
    const rows = this.figures.map(
      ({ what, measured, target = '', met }) =>
        `| ${what} | ${measured} | ${target} | ${met === undefined ? '' : met ? 'met' : 'MISSED'} |`,
    );
    const head = ['| what | measured | target | |', '| --- | --- | --- | --- |'];
    console.log(
      [`${machine}, Node.js ${process.versions.node}; medians of ${REPEATS} or more`, '', ...head, ...rows].join('\n'),
    );
  }
}
