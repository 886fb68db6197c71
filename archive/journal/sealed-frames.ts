import type { Statements } from '../storage/database.js';

export interface Freeing {
  /** No later frame is deleted. */
  readonly throughId: number;
  /** A frame of a finished run that is not wholly in the archive goes only at this age, like one of no run. */
  readonly olderThanMs: number;
  readonly limit: number;
}

/** What `windows.freed` says of a finished run's frames. */
const FREED = { some: 1, all: 2 };
/** Runs this near each other may share a frame. */
const NEAR_US = 60e6;

/** A replay's frames belong to its own run, whichever other run takes them in. */
const FRAMES = `SELECT frames.id FROM windows w
  CROSS JOIN streams ON streams.bench = w.bench AND streams.id = coalesce(w.own_stream, streams.id)
  CROSS JOIN frames INDEXED BY frames_by_time ON frames.stream = streams.id
    AND frames.until_us BETWEEN w.start_us AND w.end_us + ${NEAR_US} AND first_us <= w.end_us
  WHERE w.key = @key AND (w.own_stream NOT NULL OR NOT in_run)
  AND frames.stream NOT IN (SELECT value FROM json_each(w.left_out))`;

/** Of a run that an earlier release sealed without waiting, nobody knows which frames came too late for it. */
const SEALED = `w.outcome ->> 'id' != '' AND frames.id <= coalesce(w.sealed_id, iif(w.forced, 0, frames.id))
  AND first_us >= w.start_us AND frames.until_us <= coalesce(w.spare_until_us, w.end_us)
  AND NOT EXISTS (SELECT 1 FROM laps WHERE laps.stream = frames.stream AND laps.sequence = frames.sequence)`;

const WANTED = `EXISTS (
  SELECT 1 FROM windows o INDEXED BY windows_unfinished WHERE o.bench = w.bench AND o.outcome IS NULL
  AND coalesce(o.own_stream, frames.stream) = frames.stream
  AND o.start_us <= frames.until_us AND coalesce(o.end_us, first_us) >= first_us)`;

/** Deletes frames of finished runs, oldest run first. Returns how many. */
export function freeSealedFrames(sql: Statements, { throughId, olderThanMs, limit }: Freeing): number {
  const finished = sql<string>(
    `SELECT key FROM windows WHERE outcome NOT NULL AND freed < ${FREED.all} ORDER BY rowid`,
  );
  const remove = sql(
    `DELETE FROM frames WHERE id IN (${FRAMES} AND frames.id <= @throughId
     AND (committed_ms <= @oldMs OR (${SEALED})) AND NOT ${WANTED} LIMIT @limit)`,
  );
  const noteSome = sql(
    `UPDATE windows SET freed = ${FREED.some} FROM windows w WHERE w.key = ? AND windows.bench = w.bench
     AND NOT windows.freed AND windows.end_us >= w.start_us - ${NEAR_US} AND windows.start_us <= w.end_us + ${NEAR_US}`,
  );
  // A run that did not wait for its sources may get more frames yet.
  const noteAll = sql(
    `UPDATE windows SET freed = ${FREED.all} WHERE key = @key AND NOT forced AND NOT EXISTS (${FRAMES})`,
  );
  let count = 0;
  for (const key of finished.pluck().all()) {
    const { changes } = remove.run({ key, throughId, oldMs: Date.now() - olderThanMs, limit: limit - count });
    if (changes > 0) noteSome.run(key);
    noteAll.run({ key });
    count += changes;
    if (count >= limit) break;
  }
  return count;
}
