/** Line protocol, read just far enough for the proxy to know each point's series, time, fields and their types. */
export interface Point {
  readonly measurement: string;
  /** The measurement and its tags, as written but in order. */
  readonly series: string;
  readonly fields: readonly { readonly key: string; readonly value: string; readonly type: string }[];
  readonly timeNs: bigint;
}

const NAME = String.raw`(?:\\.|[^\\ ,=\n])+`;
const VALUE = String.raw`"(?:\\[^]|[^"\\])*"|-?\d+[iu]|-?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?|[tT]rue|[fF]alse|TRUE|FALSE|[tTfF]`;
const FIELD = `(${NAME})=(${VALUE})`;
const LINE = new RegExp(
  String.raw`(?<series>(?:\\.|[^\\ ,\n])+(?:,${NAME}=${NAME})*) (?<fields>${FIELD}(?:,${FIELD})*)(?: (?<time>-?\d+))?$|.+`,
  'gm',
);

function typeOf(value: string): string {
  if (value.startsWith('"')) return 'string';
  if (/^[tf]/i.test(value)) return 'boolean';
  return { i: 'integer', u: 'uinteger' }[value.at(-1)] ?? 'float';
}

/** The points of a body whose times are in nanoseconds, and the lines that are none. */
export function pointsIn(body: string): { points: Point[]; unreadable: string[] } {
  const [points, unreadable]: [Point[], string[]] = [[], []];
  for (const { 0: line, groups } of body.matchAll(LINE)) {
    if (groups.series === undefined) {
      unreadable.push(line);
      continue;
    }
    const [measurement, ...tags] = groups.series.match(/(?:\\.|[^\\,])+/g);
    const fields = [...groups.fields.matchAll(new RegExp(FIELD, 'g'))];
    points.push({
      measurement: measurement.replace(/\\([ ,])/g, '$1'),
      series: [measurement, ...tags.sort()].join(),
      fields: fields.map(([, key, value]) => ({ key, value, type: typeOf(value) })),
      timeNs: groups.time === undefined ? BigInt(Date.now()) * 1_000_000n : BigInt(groups.time),
    });
  }
  return { points, unreadable };
}

export const lineOf = ({ series, fields, timeNs }: Point): string =>
  `${series} ${fields.map(({ key, value }) => `${key}=${value}`).join()} ${timeNs}\n`;
