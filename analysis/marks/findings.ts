import { type Finding, finding } from '../../core/run/findings.js';
import type { Marks } from '../../core/run/marks.js';
import type { Event, Unmarked } from '../../core/run/result.js';

import { markFlag } from './marks.js';

const seconds = (value: number) => ({ value, unit: 's' });

/** One for each mark. An event's says where the automatic reading had it. */
export function markFindings(
  { events = [], exclude = [], window }: Marks,
  found: readonly Event[],
  unmarked: Unmarked,
): Finding[] {
  const ofEvents = events.map((mark) => {
    const distance = ({ kind, start_s }: Event) =>
      kind === mark.kind ? Math.abs((start_s ?? Infinity) - mark.from_s) : Infinity;
    const own = found
      .filter(({ onset_rule }) => onset_rule === 'mark')
      .sort((a, b) => distance(a) - distance(b))
      .at(0);
    const automatic = unmarked.events.find(
      ({ kind, start_s, end_s }) =>
        kind === mark.kind && (start_s ?? 0) <= (own?.end_s ?? mark.from_s) && (end_s ?? 0) >= mark.from_s,
    );
    const details = {
      term: mark.kind,
      mark: markFlag(mark),
      from: seconds(automatic?.start_s ?? 0),
      to: seconds(automatic?.end_s ?? 0),
    };
    return finding(automatic ? 'marked-event' : 'marked-new-event', {
      event: own ? found.indexOf(own) : null,
      details,
    });
  });
  const between = ({ from_s, to_s }: { from_s: number; to_s: number }) => ({
    from: seconds(from_s),
    to: seconds(to_s),
  });
  return [
    ...ofEvents,
    ...exclude.map((span) => finding('marked-samples', { channel: span.channel, details: between(span) })),
    ...(window ? [finding('marked-window', { details: between(window) })] : []),
  ];
}
