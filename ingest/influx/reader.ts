import type { IncomingMessage } from 'node:http';
import { z } from 'zod';
import { InputError } from '../../core/errors.js';
import { withoutCredentials } from '../../core/site/server.js';
import type { InfluxSettings } from '../../core/site/site.js';
import { describeFailure, describeReply, loginAdvice, Refusal, request, shown, TIMEOUT_MS } from './http.js';
import { nanosecondsOf, type Range } from './influxql.js';
import { jsonObjects, NotJson } from './json-objects.js';

export { quoteIdentifier, quoteString, timeBetween } from './influxql.js';

const CHUNK_ROWS = 10_000;
const MISSING_DATABASE = /(database|bucket)\b.*\bnot found|no dbrp mapping/i;
/** InfluxDB 3 Core refuses a query that would read too many files. */
const TOO_WIDE = /file limit|parquet files/i;
const NARROWEST_NS = 60_000_000_000n;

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
const resultSchema = z.object({
  statement_id: z.number().optional(),
  series: z.array(seriesSchema).nullish(),
  ...flags,
});
const chunkSchema = z
  .object({ results: z.array(resultSchema).min(1).optional(), ...flags })
  .refine(({ results, error }) => results || error);

const versionIn = ({ headers }: IncomingMessage) => headers['x-influxdb-version']?.toString();

const clusterIn = ({ headers }: IncomingMessage) => headers['cluster-uuid']?.toString();

/** Otherwise a reply ends when its connection does, and one that was cut looks whole. */
const statesItsEnd = ({ headers }: IncomingMessage) => 'content-length' in headers || 'transfer-encoding' in headers;

/** Reads through InfluxQL on `/query`, which 1.x, 2.x and 3 all answer. It throws only InfluxErrors. */
export class InfluxReader {
  private version?: string;
  /** From 3.7 on, every reply names it, even one of no bytes. */
  private cluster?: string;

  constructor(
    private readonly settings: InfluxSettings,
    /** The longest silence. */
    private readonly timeoutMs = TIMEOUT_MS,
  ) {}

  get database(): string {
    return this.settings.database;
  }

  /** Whether the database can be read, and if not, why. `/ping` would not do: it asks for no login and no database. */
  async check(): Promise<InfluxCheck> {
    try {
      await this.query('SELECT * FROM "health" WHERE time > now() - 1m AND time <= now() LIMIT 1');
      return { status: 'ok', version: await this.serverVersion().catch(() => undefined) };
    } catch (error) {
      if (!(error instanceof InfluxError)) throw error;
      return { status: error.problem, message: error.message };
    }
  }

  /** All the rows of one statement, or an error: never some of them. `policy` replaces the default retention policy. */
  async query(influxQl: string, policy?: string): Promise<Row[]> {
    const rows: Row[] = [];
    for await (const chunk of this.chunks(influxQl, policy)) for (const row of chunk) rows.push(row);
    return rows;
  }

  /** The rows of one statement as they arrive. It may throw after giving some. */
  async *chunks(influxQl: string, policy?: string): AsyncGenerator<Row[]> {
    const response = await this.send(influxQl, policy);
    let [answered, more] = [false, false];
    for await (const { results = [], error } of this.chunksIn(response)) {
      const complaint = error ?? results.find((result) => result.error)?.error;
      if (complaint) throw this.refused(200, shown(this.settings, complaint));
      const series = results.flatMap((result) => result.series ?? []);
      if (series[0]?.name === 'databases' && series[0].columns.join() === 'name' && !/^\s*SHOW/i.test(influxQl)) {
        throw this.error('no-influxql', 'takes writes but does not answer InfluxQL, as is usual for VictoriaMetrics');
      }
      // Other programs answer with "results" too.
      const recognised = series.length > 0 || results[0].statement_id !== undefined;
      if (!recognised && !(await this.serverVersion())) throw this.notInflux();
      answered = true;
      more = [...results, ...series].some(({ partial }) => partial);
      yield series.flatMap((one) => this.rowsOf(one));
    }
    if (!answered) await this.checkEmpty(response);
    if (more) throw this.error('incomplete', 'gave only part of the rows; ask for less, or raise its max-row-limit');
  }

  /**
   * The rows of a statement over a range. A range that the server finds too wide is asked for in halves, so a LIMIT
   * then holds for each part.
   */
  async *chunksOver(range: Range, statement: (part: Range) => string, newestFirst = false): AsyncGenerator<Row[]> {
    const { fromNs, toNs } = range;
    let begun = false;
    try {
      for await (const rows of this.chunks(statement(range))) {
        begun = true;
        yield rows;
      }
    } catch (error) {
      const tooWide = error instanceof InfluxError && TOO_WIDE.test(error.message);
      if (begun || !tooWide || toNs - fromNs < NARROWEST_NS) throw error;
      const middle = (fromNs + toNs) / 2n;
      const halves = [
        { fromNs, toNs: middle },
        { fromNs: middle + 1n, toNs },
      ];
      for (const half of newestFirst ? halves.reverse() : halves) yield* this.chunksOver(half, statement, newestFirst);
    }
  }

  private rowsOf({ name, tags, columns, values }: z.infer<typeof seriesSchema>): Row[] {
    return (values ?? []).map((cells) => {
      const { time, ...rest } = Object.fromEntries(columns.map((column, i) => [column, cells[i]]));
      const timeNs = nanosecondsOf(time);
      if (time !== undefined && timeNs === undefined) throw this.error('failed', 'gave a time that is not RFC 3339');
      return { measurement: name, timeNs, values: { ...tags, ...rest } };
    });
  }

  /** No epoch is asked for, because JSON.parse would round it. */
  private async send(q: string, rp: string | undefined): Promise<IncomingMessage> {
    const { settings, timeoutMs } = this;
    const query = { db: settings.database, ...(rp && { rp }), q, chunked: true, chunk_size: CHUNK_ROWS };
    const response = await request(settings, { method: 'GET', path: '/query', query }, timeoutMs).catch((error) => {
      if (error instanceof Refusal) throw this.refused(error.reply.status, describeReply(settings, error.reply));
      throw this.unreachable(error);
    });
    this.version = versionIn(response) ?? this.version;
    return response;
  }

  /** 1.x and 2.x end each chunk with a line break. 3 puts nothing between them, from 3.7 on. */
  private async *chunksIn(response: IncomingMessage): AsyncGenerator<z.infer<typeof chunkSchema>> {
    let begun = false;
    try {
      for await (const object of jsonObjects(response)) {
        yield chunkSchema.parse(object);
        begun = true;
      }
    } catch (error) {
      if (!(error instanceof NotJson || error instanceof z.ZodError)) {
        throw this.error('incomplete', `broke off its reply: ${describeFailure(this.settings, error)}`);
      }
      if (!begun && !(await this.serverVersion())) throw this.notInflux();
      throw this.error('incomplete', 'gave a reply that cannot be read');
    }
  }

  /** A reply of no bytes means no rows only from InfluxDB 3. The others always say so in words. */
  private async checkEmpty(response: IncomingMessage): Promise<void> {
    const version = await this.serverVersion();
    if (!version) throw this.notInflux();
    const fromVersion3 = !/^v?[12]\./.test(version) && clusterIn(response) === this.cluster;
    if (fromVersion3 && response.statusCode === 200 && statesItsEnd(response)) return;
    throw this.error('incomplete', 'gave an empty reply; check any proxy in front of it');
  }

  /** InfluxDB 3 gives its version only on `/ping`. What gives none on either is not InfluxDB. */
  private async serverVersion(): Promise<string | undefined> {
    this.version ??= await request(this.settings, { method: 'GET', path: '/ping' }, this.timeoutMs).then(
      (response) => {
        this.cluster = clusterIn(response);
        return versionIn(response.resume());
      },
      (error) => {
        if (error instanceof Refusal && error.reply.status < 500) return undefined;
        throw this.unreachable(error);
      },
    );
    return this.version;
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

  private unreachable(error: unknown): InfluxError {
    return this.error('unreachable', `cannot be reached: ${describeFailure(this.settings, error)}`);
  }

  private notInflux(): InfluxError {
    return this.error('not-influx', 'does not answer as InfluxDB does; check the URL and its port');
  }

  private error(problem: InfluxProblem, what: string): InfluxError {
    return new InfluxError(problem, `InfluxDB at ${withoutCredentials(this.settings.url)} ${what}`);
  }
}
