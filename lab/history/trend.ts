import { trendOf } from '../../analysis/history/trend.js';
import type { Archive, RunFilter } from '../../archive/runs/runs.js';
import { InputError, quote } from '../../core/errors.js';
import type { Trend, TrendMeasurement } from '../../core/history/trend.js';
import { didYouMean } from '../../core/near-name.js';
import { during } from '../../core/progress.js';
import type { Site } from '../../core/site/site.js';
import { type FilterOptions, filterOf } from './filters.js';
import { counted, omissions, withArchiveIfAny } from './list.js';

export type ArchiveTrend = Trend & { readonly notes: readonly string[] };

/** `name` is a metric, or like `stop.peak_delta_p` or `reverse.steady_speed` for that of one kind of event or one direction. */
export function trendIn(archive: Archive | undefined, name: string, filter: RunFilter): ArchiveTrend {
  if (!archive) return { ...trendOf(name, []), notes: [] };
  const { search } = archive;
  const [written, ...only] = name.split('.').reverse();
  const metric = /[A-Z]/.test(written) && search.metricNames().includes(written) ? written : written.toLowerCase();
  const wanted = ({ kind, direction }: TrendMeasurement) =>
    only.every((part) => [kind.toLowerCase(), direction].includes(part.toLowerCase()));
  const measured = search.measurements(metric, filter);
  const known = measured.size > 0 ? [metric] : search.metricNames();
  if (known.length > 0 && !known.includes(metric)) {
    throw new InputError(
      `no run has a metric ${quote(metric)}; give one of ${known.join(', ')}${didYouMean(metric, known)}`,
    );
  }
  const found = archive.find(filter);
  const runs = found.flatMap(({ position, name: run, voided, ...rest }) => {
    const measurements = measured.get(position)?.filter(wanted) ?? [];
    if (measurements.length === 0) return [];
    return {
      ...rest,
      run,
      voided: voided !== null,
      setup: search.setupOf(position),
      terms: search.termsOf(position),
      measurements,
    };
  });
  const without = found.length - runs.length;
  const notes = [
    ...(without > 0 ? [`Left out, with no value of ${name}: ${counted(without, 'run')}.`] : []),
    ...omissions(archive, filter),
  ];
  return { ...trendOf(metric, runs), notes };
}

/** A metric over the runs that match, with a test for drift. */
export function metricTrend(site: Site, name: string, filters: FilterOptions = {}): ArchiveTrend {
  const filter = filterOf(filters);
  return withArchiveIfAny(site.data, (archive) => during('finding the trend', () => trendIn(archive, name, filter)));
}
