// A limit on a peak that names no event holds for every sample, between the events too.
import type { Finding } from '../../core/run/findings.js';
import type { Result } from '../../core/run/result.js';
import type { Estimate } from '../measuring/estimate.js';
import { peakLevel } from '../measuring/levels.js';
import type { Test } from '../plan.js';
import { plottedOn } from '../rigs/rig.js';
import type { Survey } from '../survey.js';
import type { Flaw } from './flaws.js';

export interface WholePeak {
  readonly estimate: Estimate;
  readonly flaws: readonly Flaw[];
}

/** By metric, for those that have such a limit. */
export function wholePeaks(survey: Survey, { requirements, procedure }: Test): Map<string, WholePeak> {
  const peaks = new Map<string, WholePeak>();
  for (const { metric, max, throughout } of requirements) {
    const plot = metric.startsWith('peak_') && throughout && max !== null ? plottedOn(procedure, metric) : undefined;
    const signal = plot && (plot === 'delta_p' ? survey.deltaP() : survey.signal(plot));
    const estimate = signal ? peakLevel(signal, survey.span, { samplesOnly: true }) : undefined;
    if (!signal || !estimate) continue;
    const flaws = signal.terms.flatMap(([, sensor]) =>
      survey
        .faultsOf(sensor)
        .filter(({ reason }) => reason === 'clipped')
        .map(
          ({ reason, from }): Flaw => ({
            reason,
            channel: sensor.name,
            effect: 'invalid',
            details: { at: { value: from, unit: 's' } },
            touches: [metric],
          }),
        ),
    );
    peaks.set(metric, { estimate, flaws: flaws.slice(0, 1) });
  }
  return peaks;
}

/** A cell that overflowed may have held the peak, so no upper limit on a peak of its channel can be said to be met. */
export function overflowDoubts({ findings, checks, events }: Result): Finding[] {
  const limited = new Set(
    checks.flatMap(({ event, metric, max }) => {
      const measured = event === null || max === null ? undefined : events[event].metrics[metric];
      return measured?.at_s === undefined ? [] : measured.channels;
    }),
  );
  return findings
    .filter(({ reason, channel }) => reason === 'cells-failed' && limited.has(channel ?? ''))
    .map((one) => ({ ...one, effect: 'inconclusive' }));
}
