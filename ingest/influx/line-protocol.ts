export type Tags = Readonly<Record<string, string>>;

/** Numbers are always floats, since a field's first type sticks. What is absent or not finite is left out. */
export type Fields = Readonly<Record<string, number | string | boolean | null | undefined>>;

/** Line protocol can carry no line break, and versions disagree on a backslash in a name. */
const escapeName = (name: string): string => name.replace(/[\p{Cc}\\]/gu, '_').replace(/[,= ]/g, '\\$&');

const quoteText = (text: string): string => `"${text.replace(/\p{Cc}/gu, ' ').replace(/["\\]/g, '\\$&')}"`;

/** The start of every line of a series. Tags are sorted, which InfluxDB would otherwise do for each point. */
function seriesKey(measurement: string, tags: Tags): string {
  const names = Object.keys(tags).filter((name) => tags[name] !== '');
  return [measurement, ...names.sort().map((name) => `${escapeName(name)}=${escapeName(tags[name])}`)].join(',');
}

/** One line. The time is built from integers, because a number cannot hold an epoch in nanoseconds. */
export function encodePoint(measurement: string, tags: Tags, fields: Fields, timeUs: number, extraNs = 0): string {
  const written = Object.entries(fields).flatMap(([name, value]) => {
    if (value === null || value === undefined || (typeof value === 'number' && !Number.isFinite(value))) return [];
    return `${escapeName(name)}=${typeof value === 'string' ? quoteText(value) : value}`;
  });
  if (written.length === 0) return '';
  return `${seriesKey(measurement, tags)} ${written.join(',')} ${BigInt(timeUs) * 1000n + BigInt(extraNs)}\n`;
}

export interface Column {
  readonly field: string;
  readonly values: ArrayLike<number>;
}

/** One line for each time, in whole microseconds. Every sample passes through here. */
export function encodeColumns(
  measurement: string,
  tags: Tags,
  timesUs: ArrayLike<number>,
  columns: readonly Column[],
): string {
  const key = seriesKey(measurement, tags);
  const first = columns.map(({ field }) => `${key} ${escapeName(field)}=`);
  const later = columns.map(({ field }) => `,${escapeName(field)}=`);
  let lines = '';
  for (let row = 0; row < timesUs.length; row++) {
    let prefixes = first;
    for (let column = 0; column < columns.length; column++) {
      const value = columns[column].values[row];
      if (!Number.isFinite(value)) continue;
      lines += prefixes[column] + value;
      prefixes = later;
    }
    if (prefixes === later) lines += ` ${timesUs[row]}000\n`;
  }
  return lines;
}
