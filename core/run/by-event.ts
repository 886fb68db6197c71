/** Finds a result's checks or comparisons of one metric of one event, without a search through thousands each time. */
export function byEventAndMetric<T extends { readonly event: number | null; readonly metric: string }>(
  items: readonly T[],
): (event: number, metric: string) => readonly T[] {
  const found = new Map<string, T[]>();
  for (const item of items) {
    const key = `${item.event} ${item.metric}`;
    found.set(key, [...(found.get(key) ?? []), item]);
  }
  return (event, metric) => found.get(`${event} ${metric}`) ?? [];
}
