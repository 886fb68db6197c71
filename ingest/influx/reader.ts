import { z } from 'zod';
import { InputError } from '../../core/errors.js';
import { withoutCredentials } from '../../core/site/server.js';
import type { InfluxSettings } from '../../core/site/site.js';
import { describeFailure, describeReply, loginAdvice, Refusal, request, shown, TIMEOUT_MS } from './http.js';
import { nanosecondsOf } from './influxql.js';

export { quoteIdentifier, quoteString, timeBetween } from './influxql.js';

const CHUNK_ROWS = 10_000;
const MAX_CHUNK_CHARACTERS = 64 * 1024 * 1024;
const MISSING_DATABASE = /(database|bucket)\b.*\bnot found|no dbrp mapping/i;

export type InfluxProblem =
  | 'unreachable'
  | 'unauthorised'
  | 'missing-database'
  /** VictoriaMetrics: it takes writes, and only pretends to answer queries. */
  | 'no-influxql'
  | 'not-influx'
  /** The rows given so far are not all there are. */
  | 'incomplete'
  | 'failed';

export class InfluxError extends InputError {
  constructor(
    readonly problem: InfluxProblem,
    message: string,
  ) {
    super(message);
  }
}

export type InfluxCheck =
  { readonly status: 'ok'; readonly version?: string } | { readonly status: InfluxProblem; readonly message: string };

export interface Row {
  readonly measurement: string;
  /** Absent where a statement gives no time, as SHOW does. */
  readonly timeNs?: bigint;
  /** The other columns, and the tags of a GROUP BY. */
  readonly values: Readonly<Record<string, unknown>>;
}

const flags = { error: z.string().optional(), partial: z.boolean().nullish() };
const seriesSchema = z.object({
  name: z.string().default(''),
  tags: z.record(z.string(), z.unknown()).nullish(),
  columns: z.array(z.string()),
  values: z.custom<unknown[][]>(Array.isArray).nullish(),
  ...flags,
});
const chunkSchema = z
  .object({ results: z.array(z.object({ series: z.array(seriesSchema).nullish(), ...flags })).optional(), ...flags })
  .refine(({ results, error }) => results || error);

/** Reads through InfluxQL on `/query`, which 1.x, 2.x and 3 all answer. It throws only InfluxErrors. */
export class InfluxReader {
  private version?: string;

  constructor(
    private readonly settings: InfluxSettings,
    /** The longest silence. */
    private readonly timeoutMs = TIMEOUT_MS,
  ) {}

  /** Whether the database can be read, and if not, why. `/ping` would not do: it asks for no login and no database. */
  async check(): Promise<InfluxCheck> {
    try {
      await this.query('SELECT * FROM "health" WHERE time > now() - 1m LIMIT 1');
      return { status: 'ok', version: this.version };
    } catch (error) {
      if (!(error instanceof InfluxError)) throw error;
      return { status: error.problem, message: error.message };
    }
  }

  /** All the rows of one statement, or an error: never some of them. */
  async query(influxQl: string): Promise<Row[]> {
    const rows: Row[] = [];
    for await (const chunk of this.chunks(influxQl)) for (const row of chunk) rows.push(row);
    return rows;
  }

  /** The rows of one statement as they arrive. It may throw after giving some. */
  async *chunks(influxQl: string): AsyncGenerator<Row[]> {
    let [answered, more] = [false, false];
    for await (const line of this.lines(influxQl)) {
      const { results = [], error } = this.parse(line);
      const complaint = error ?? results.find((result) => result.error)?.error;
      if (complaint) throw this.refused(200, shown(this.settings, complaint));
      const series = results.flatMap((result) => result.series ?? []);
      if (series[0]?.name === 'databases' && series[0].columns.join() === 'name' && !/^\s*SHOW/i.test(influxQl)) {
        throw this.error('no-influxql', 'takes writes but does not answer InfluxQL, as is usual for VictoriaMetrics');
      }
      answered = true;
      more = [...results, ...series].some(({ partial }) => partial);
      yield series.flatMap((one) => this.rowsOf(one));
    }
    // InfluxDB 3 may answer an empty result with an empty body.
    if (!answered && !this.version) throw this.notInflux();
    if (more) throw this.error('incomplete', 'gave only part of the rows; ask for less, or raise its max-row-limit');
  }

  private rowsOf({ name, tags, columns, values }: z.infer<typeof seriesSchema>): Row[] {
    return (values ?? []).map((cells) => {
      const { time, ...rest } = Object.fromEntries(columns.map((column, i) => [column, cells[i]]));
      const timeNs = nanosecondsOf(time);
      if (time !== undefined && timeNs === undefined) throw this.error('failed', 'gave a time that is not RFC 3339');
      return { measurement: name, timeNs, values: { ...tags, ...rest } };
    });
  }

  /** Each chunk is a line of JSON. No epoch is asked for, because JSON.parse would round it. */
  private async *lines(q: string): AsyncGenerator<string> {
    const { settings, timeoutMs } = this;
    const query = { db: settings.database, q, chunked: true, chunk_size: CHUNK_ROWS };
    const response = await request(settings, { method: 'GET', path: '/query', query }, timeoutMs).catch((error) => {
      if (error instanceof Refusal) throw this.refused(error.reply.status, describeReply(settings, error.reply));
      throw this.error('unreachable', `cannot be reached: ${describeFailure(settings, error)}`);
    });
    this.version = response.headers['x-influxdb-version']?.toString();
    let rest = '';
    try {
      for await (const text of response as AsyncIterable<string>) {
        const [first, ...others] = text.split('\n');
        const lines = [rest + first, ...others];
        rest = lines.pop() ?? '';
        if (rest.length > MAX_CHUNK_CHARACTERS) throw new Error('a chunk is over the limit of 64 MiB');
        yield* lines.filter((line) => line.trim());
      }
    } catch (error) {
      throw this.error('incomplete', `broke off its reply: ${describeFailure(settings, error)}`);
    }
    if (rest.trim()) yield rest;
  }

  private parse(line: string): z.infer<typeof chunkSchema> {
    try {
      return chunkSchema.parse(JSON.parse(line));
    } catch {
      throw this.version ? this.error('incomplete', 'gave a reply that cannot be read') : this.notInflux();
    }
  }

  private refused(status: number, words: string): InfluxError {
    if (status === 401 || status === 403 || /not authorized|insufficient permissions/.test(words)) {
      return this.error('unauthorised', `refused the login: ${words}; ${loginAdvice(this.settings)}`);
    }
    if (MISSING_DATABASE.test(words)) {
      const { database, version } = this.settings;
      const advice = version === 2 ? 'create the bucket, and let the token read it' : 'create it, or check its name';
      return this.error('missing-database', `has no database ${database}; ${advice}`);
    }
    if (status === 404) return this.notInflux();
    return this.error(status > 501 ? 'unreachable' : 'failed', `answered: ${words}`);
  }

  private notInflux(): InfluxError {
    return this.error('not-influx', 'does not answer as InfluxDB does; check the URL and its port');
  }

  private error(problem: InfluxProblem, what: string): InfluxError {
    return new InfluxError(problem, `InfluxDB at ${withoutCredentials(this.settings.url)} ${what}`);
  }
}
