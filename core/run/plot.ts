import type { Series } from './recording.js';
import type { Direction, EventKind, OnsetRule } from './result.js';

export type PhaseKind = 'rest' | 'speeding-up' | 'steady' | 'slowing';

interface Stretch {
  readonly from_s: number;
  readonly to_s: number;
}

/** How the recording was read, so that a reader can check it by eye. */
export interface Reading {
  /** In order, with no overlap and no hole. */
  readonly phases: readonly (Stretch & { readonly kind: PhaseKind })[];
  /** When each command channel was active, and when the brake pressure was up. */
  readonly commands: readonly { readonly name: string; readonly active: readonly Stretch[] }[];
  /** The stretch around the onset of the event that came nearest to deciding the verdict, or furthest past it. */
  readonly closeUp?: Stretch & {
    /** An index into the result's events. */
    readonly event: number;
    readonly kind: EventKind;
    readonly rule: OnsetRule;
    readonly onset_s: number;
  };
}

/** One channel against another. Of samples too close together to tell apart, one is kept. */
export interface Characteristic {
  readonly x: { readonly name: string; readonly unit: string };
  readonly y: { readonly name: string; readonly unit: string };
  readonly points: readonly (readonly [x: number, y: number])[];
}

/** What to draw of a run, against time. Analysis says what; a report or a page decides how. All values are in SI. */
export interface Plot {
  /** Names here are channels or terms: `termLabel` gives their words. */
  readonly name: string;
  readonly unit: string;
  readonly from_s: number;
  readonly to_s: number;
  /** Measured curves come whole: thin them to the width drawn. */
  readonly curves: readonly (Series & { readonly name: string; readonly role: 'measured' | 'predicted' })[];
  readonly events: readonly { readonly kind: EventKind; readonly start_s: number; readonly end_s: number }[];
  readonly peaks: readonly { readonly metric: string; readonly at_s: number; readonly value: number }[];
  readonly levels: readonly {
    readonly metric: string;
    readonly role: 'min' | 'max' | 'predicted';
    /** It holds only for events that go this way. In reverse, a speed's is drawn below zero. */
    readonly direction?: Direction;
    readonly value: number;
  }[];
  /** When readings were left out, as wild or by a mark. */
  readonly leftOut?: readonly Stretch[];
  /** On the plot of the speed only. */
  readonly reading?: Reading;
  /** The run's curves of one channel against another, on its first plot only. */
  readonly characteristics?: readonly Characteristic[];
}
