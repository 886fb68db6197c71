import { channelLabel } from '../bench/channels.js';
import { RIG_WORDING } from '../rigs/index.js';
import type { DisplayOptions } from './display.js';
import { type Language, textIn } from './language.js';
import { MOTION_TERMS, STANDARD_TERMS } from './standard-terms.js';
import type { Direction, OwnTerms, Term } from './term.js';

const RIGS = [...RIG_WORDING.values()];
const TERMS: ReadonlyMap<string, Term> = new Map(
  [...RIGS.map(({ terms }) => terms), STANDARD_TERMS, MOTION_TERMS].flatMap(Object.entries),
);
const VALUES = new Map(RIGS.flatMap(({ values = {} }) => Object.entries(values)));

export const findTerm = (name: string): Term | undefined => TERMS.get(name);

/**
 * The label of a metric, a set-up item, an event kind, a procedure or a channel. A bench file's own `terms` come first,
 * and an unknown name stands for itself.
 */
export function termLabel(name: string, language: Language, terms: OwnTerms = {}): string {
  const path = name.split('.');
  // A budget names a figure by its place in the bench file: `constants.bore`, `parameters.configurations.II.inertia`.
  if (path[0] === 'constants' && path.length > 1) return path[1];
  if (path[0] === 'parameters' && path.length > 1) {
    const label = TERMS.get(path[path.length - 1])?.[language];
    return label ? [label, ...path.slice(1).slice(-2, -1)].join(', ') : path.slice(1).join('.');
  }
  // A summary keys a metric that kinds of event or directions share like `stop.peak_delta_p`.
  if (path.length > 1) {
    const labels = path.map((part) => termLabel(part, language, terms));
    return `${labels.pop()} (${labels.join(', ').toLowerCase()})`;
  }
  const own = Object.hasOwn(terms, name) ? terms[name].label : undefined;
  return own ? textIn(own, language) : (TERMS.get(name)?.[language] ?? channelLabel(name, language));
}

export const labelIn = (name: string, { language, terms }: Pick<DisplayOptions, 'language' | 'terms'>): string =>
  termLabel(name, language, terms);

/** A metric's name with the direction that a statistic, a limit or a prediction is for, as `termLabel` reads it. */
export const directed = (name: string, direction: Direction | undefined): string =>
  direction === undefined || name.split('.').includes(direction) ? name : name.replace(/[^.]+$/, `${direction}.$&`);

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
