import type { ClockOffset } from '../../archive/journal/clocks.js';
import type { Journal } from '../../archive/journal/journal.js';
import type { Stream } from '../../archive/journal/streams.js';
import { type Finding, finding } from '../../core/run/findings.js';
import { exceeds, NOTABLE_US } from './clock-watch.js';
import type { ClosedWindow, Contributor } from './runs/coverage.js';

/** Two sources' clocks may differ by this, or by the slower one's sampling period if that is longer. */
const APART_US = 10_000;
/** A measurement looser than this says nothing of whether two sources agree. */
const LOOSE_US = 250_000;
/** A step is noticed at the next measurement, so one this near a run may have been inside it. */
const NEAR_US = 5e6;

const seconds = (us: number) => ({ value: us / 1e6, unit: 's' });

/** The offsets that a stream had during a run, or else its latest. */
function offsetsIn(journal: Journal, stream: number, { startUs, endUs }: ClosedWindow): ClockOffset[] {
  const all = journal.streams.clocks.all(stream);
  const during = all.filter(
    ({ fromUs, toUs, offsetUs }) => fromUs + offsetUs <= endUs && toUs + offsetUs + NEAR_US >= startUs,
  );
  return during.length > 0 ? during : all.slice(0, 1);
}

/** Times are never corrected. One clock that is off only misdates a run; two that differ bend its metrics. */
export function clockFindings(journal: Journal, window: ClosedWindow, contributors: readonly Contributor[]): Finding[] {
  const findings = new Map<string, Finding>();
  const clocks = contributors.map(({ stream, periodUs }) => ({
    source: stream.source,
    periodUs,
    offsets: offsetsIn(journal, stream.id, window),
  }));
  for (const [i, { source, periodUs, offsets }] of clocks.entries()) {
    const off = offsets.find((offset) => exceeds(offset, NOTABLE_US));
    if (off) findings.set(source, finding('clock-offset', { details: { source, offset: seconds(off.offsetUs) } }));
    if (clocks.some((other) => other.source !== source) && offsets.every(({ errorUs }) => errorUs > LOOSE_US)) {
      findings.set(`${source} ?`, finding('clock-unmeasured', { effect: 'inconclusive', details: { source } }));
    }
    for (const other of clocks.slice(i + 1)) {
      const apart = offsets
        .flatMap((a) =>
          other.offsets.map((b) => ({ offsetUs: a.offsetUs - b.offsetUs, errorUs: a.errorUs + b.errorUs })),
        )
        .find((difference) => exceeds(difference, Math.max(APART_US, periodUs, other.periodUs)));
      if (!apart) continue;
      const details = { source, other: other.source, offset: seconds(Math.abs(apart.offsetUs)) };
      findings.set(`${source} ${other.source}`, finding('clocks-apart', { effect: 'inconclusive', details }));
    }
  }
  return [...findings.values()];
}

/** A step that lands before the run's start takes samples out of the run, so they cannot show it themselves. */
export function stepOutFindings(journal: Journal, { id, source }: Stream, { startUs, endUs }: ClosedWindow): Finding[] {
  const stepUs = journal.streams.stepOutOf(id, startUs, endUs);
  if (stepUs <= NOTABLE_US) return [];
  return [finding('clock-stepped-back', { effect: 'inconclusive', details: { source, step: seconds(stepUs) } })];
}
