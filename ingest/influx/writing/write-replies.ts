import type { InfluxSettings } from '../../../core/site/site.js';
import { complaintIn, describeFailure, describeReply, inTime, loginAdvice, Refusal, type Reply } from '../http.js';
import type { Lines, Retry, WriteOutcome } from './writer.js';

/** One request. It may throw a Refusal, or any other error when there is no answer. */
export type Post = (lines: Lines, signal: AbortSignal) => Promise<Reply>;

/** A 400 can also come from a proxy, a wrong scheme or a wrong organisation, and then the points are not to blame. */
const BAD_POINTS = /partial write|unable to parse|field type conflict|line protocol|parsing failed|on line\(s\)/i;
/** Only these words promise that the other points are stored. 2.x (on 400) and 3 refuse them all. */
const REST_STORED = /^(failure writing points to database: )?partial write/;
/** The points are sound, and will be taken once the limit is raised. */
const SERVER_LIMIT = /limit exceeded|would exceed/;

const LONGEST_WAIT_MS = 3_600_000;
/** InfluxDB 3 takes a second over each good part of a split write. */
const PARTS_AT_ONCE = 8;

/** Retry-After holds seconds or a date. */
function waitAsked({ retryAfter = '' }: Reply): number | undefined {
  const ms = /^\d+$/.test(retryAfter) ? 1000 * Number(retryAfter) : Date.parse(retryAfter) - Date.now();
  return ms > 0 ? Math.min(ms, LONGEST_WAIT_MS) : undefined;
}

type Step = WriteOutcome | { readonly status: 'split'; readonly ifAlone: WriteOutcome };

function stepAfter(reply: Reply, settings: InfluxSettings): Step {
  const { status } = reply;
  // Any web server answers 200. Only 204 says that the points are stored.
  if (status === 204) return { status: 'accepted' };
  const [complaint, reason] = [complaintIn(reply.body), describeReply(settings, reply)];
  const toMend = (why: string): Retry => ({ status: 'retry', reason: why, misconfigured: true });

  if (status < 300) return toMend(`it answered ${status} instead of 204; is this URL really InfluxDB?`);
  if (status === 401 || status === 403) return toMend(`it refused the login: ${reason}; ${loginAdvice(settings)}`);
  if (status === 404) {
    return toMend(`${reason}; check the URL and influx.version, and that ${settings.database} has been created`);
  }
  if (status === 413) {
    return { status: 'split', ifAlone: toMend('even one point is too large for it; raise its max-body-size') };
  }
  if ((status === 400 || status === 422) && BAD_POINTS.test(complaint) && !SERVER_LIMIT.test(complaint)) {
    const rejected = { status: 'rejected', reason } as const;
    return REST_STORED.test(complaint) ? rejected : { status: 'split', ifAlone: rejected };
  }
  return { status: 'retry', reason, afterMs: waitAsked(reply) };
}

/** A line without its values and time. Lines of one shape tend to be refused together. */
const shapeOf = (line: string): string => line.replace(/=[^, ]*| \S+$/g, '');

/** Two parts: by shape where there are several, which finds a bad field in a few requests. Else by halves. */
function split(lines: Lines): string[] {
  const all = lines.toString().split('\n').filter(Boolean);
  if (all.length < 2) return [];
  const shapes = all.map(shapeOf);
  const kinds = [...new Set(shapes)];
  const firstKinds = new Set(kinds.slice(0, kinds.length / 2));
  const inFirst = (i: number) => (kinds.length > 1 ? firstKinds.has(shapes[i]) : i < all.length / 2);
  return [true, false].map((first) => `${all.filter((_, i) => inFirst(i) === first).join('\n')}\n`);
}

/** Writes, and splits what is refused whole until each line is either stored or refused alone. Never throws. */
export async function writeAll(
  lines: Lines,
  { settings, post, signal }: { settings: InfluxSettings; post: Post; signal: AbortSignal },
): Promise<WriteOutcome> {
  const attempt = (part: Lines): Promise<Step> =>
    inTime(signal, (own) => post(part, own)).then(
      (reply) => stepAfter(reply, settings),
      (error) =>
        error instanceof Refusal
          ? stepAfter(error.reply, settings)
          : { status: 'retry', reason: describeFailure(settings, error) },
    );

  const pending = [lines];
  let rejected: string | undefined;
  let retry: Retry | undefined;
  while (pending.length > 0 && !retry) {
    const parts = pending.splice(0, PARTS_AT_ONCE);
    for (const [i, step] of (await Promise.all(parts.map(attempt))).entries()) {
      const smaller = step.status === 'split' ? split(parts[i]) : [];
      pending.push(...smaller);
      if (smaller.length > 0) continue;
      const outcome = step.status === 'split' ? step.ifAlone : step;
      if (outcome.status === 'rejected') rejected ??= outcome.reason;
      if (outcome.status !== 'retry') continue;
      pending.push(parts[i]);
      if (!retry?.afterMs) retry = outcome;
    }
  }
  if (retry) return { ...retry, rest: pending.join(''), rejected };
  return rejected ? { status: 'rejected', reason: rejected } : { status: 'accepted' };
}
