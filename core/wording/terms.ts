import { channelLabel } from '../bench/channels.js';
import { RIG_WORDING } from '../rigs/index.js';
import type { Language } from './language.js';
import { MOTION_TERMS, STANDARD_TERMS } from './standard-terms.js';
import type { Term } from './term.js';

const RIGS = [...RIG_WORDING.values()];
const TERMS: ReadonlyMap<string, Term> = new Map(
  [...RIGS.map(({ terms }) => terms), STANDARD_TERMS, MOTION_TERMS].flatMap(Object.entries),
);
const VALUES = new Map(RIGS.flatMap(({ values = {} }) => Object.entries(values)));

export const findTerm = (name: string): Term | undefined => TERMS.get(name);

/** The label of a metric, a set-up item, an event kind, a procedure or a channel. An unknown name stands for itself. */
export function termLabel(name: string, language: Language): string {
  // A budget names a rig's figure by its place in the bench file: `parameters.configurations.II.inertia`.
  if (name.startsWith('parameters.')) {
    const path = name.split('.').slice(1);
    const label = TERMS.get(path[path.length - 1])?.[language];
    return label ? [label, ...path.slice(-2, -1)].join(', ') : path.join('.');
  }
  // A summary keys a metric that two kinds of event share like `stop.peak_delta_p`.
  const [kind, metric] = name.split('.');
  if (metric) return `${termLabel(metric, language)} (${termLabel(kind, language).toLowerCase()})`;
  return TERMS.get(name)?.[language] ?? channelLabel(name, language);
}

/** A metric's SI unit. On a rotary bench the motion metrics are in radians instead of metres. */
export function metricUnit(name: string, rotary = false): string {
  const unit = TERMS.get(name)?.unit ?? '';
  return rotary && name in MOTION_TERMS ? unit.replace('m', 'rad') : unit;
}

/** The words for a set-up item's value, such as `landing`. One that a user named stands for itself. */
export function valueLabel(item: string, value: string, language: Language): string {
  const named = VALUES.get(item);
  return named && Object.hasOwn(named, value) ? named[value][language] : value;
}
