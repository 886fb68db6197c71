import { z } from 'zod';

/** The kinds of event that a mark can place. */
export const MARKED_KINDS = ['start', 'stop', 'snub'] as const;
export const MAX_MARKS = 200;

const seconds = z.number();
const ordered = ({ from_s, to_s }: { from_s: number; to_s?: number }) => to_s === undefined || from_s < to_s;
const BACKWARDS = 'must end after it begins';

/** An engineer's word on how to read a recording. Times are in the recording's own seconds. */
export const marksSchema = z.object({
  /** Each fixes an event's onset and, with `to_s`, its end. */
  events: z
    .array(
      z.object({ kind: z.enum(MARKED_KINDS), from_s: seconds, to_s: seconds.optional() }).refine(ordered, BACKWARDS),
    )
    .max(MAX_MARKS)
    .optional(),
  /** Samples to leave out. */
  exclude: z
    .array(z.object({ channel: z.string().min(1).max(40), from_s: seconds, to_s: seconds }).refine(ordered, BACKWARDS))
    .max(MAX_MARKS)
    .optional(),
  /** The part of the recording to judge. */
  window: z.object({ from_s: seconds, to_s: seconds }).refine(ordered, BACKWARDS).optional(),
});

export type Marks = z.infer<typeof marksSchema>;
export type EventMark = NonNullable<Marks['events']>[number];

export const hasMarks = (marks: Marks | undefined): marks is Marks =>
  Boolean(marks?.events?.length || marks?.exclude?.length || marks?.window);
