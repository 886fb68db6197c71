// Stands in for Grafana's InfluxDB data source, which is not on npm: it expands the macros and turns replies into frames.
import { createDataFrame, DataSourceApi, escapeRegex, getDefaultTimeRange } from '@grafana/data';
import { sceneGraph } from '@grafana/scenes';

const typeOf = (values) => typeof (values.find((value) => value !== null) ?? 0);

const fieldOf = (name, values, more) => ({
  name,
  values,
  type: typeOf(values),
  config: { displayNameFromDS: name },
  ...more,
});

const timeField = (rows) => ({ name: 'Time', type: 'time', values: rows.map(([time]) => time) });

/** One frame: the time, the tags, then the columns. */
function tableFrames(series) {
  if (series.length === 0) return [];
  const [{ name, columns, tags = {} }] = series;
  const rows = series.flatMap(({ values }) => values);
  const tagValues = (tag) => series.flatMap((one) => one.values.map(() => one.tags[tag]));
  const valuesAt = (i) => rows.map((row) => row[i]);
  const [first, ...others] = columns.map((column, i) => fieldOf(column, valuesAt(i)));
  const tagFields = Object.keys(tags).map((tag) => fieldOf(tag, tagValues(tag)));
  return [{ name, fields: [columns[0] === 'time' ? timeField(rows) : first, ...tagFields, ...others] }];
}

function seriesName({ name, tags }, column, alias) {
  const labels = Object.entries(tags ?? {});
  if (!alias) return `${name}.${column}${tags ? ` { ${labels.map((pair) => pair.join(': ')).join(', ')} }` : ''}`;
  const words = new Map([
    ...Object.entries({ m: name, measurement: name, col: column }),
    ...labels.map(([tag, value]) => [`tag_${tag}`, value]),
  ]);
  return alias.replace(/\$(\w+)|\[\[(.+?)\]\]/g, (whole, plain, bracketed) => words.get(plain ?? bracketed) ?? whole);
}

/** A frame for each column of each series. */
const seriesFrames = (series, alias, query) =>
  series.flatMap((one) => {
    const valuesAt = (i) => one.values.map((row) => row[i]);
    if (one.columns[0] !== 'time') {
      return [{ name: one.name, fields: [fieldOf('Value', valuesAt(/^SHOW TAG VALUES/i.test(query) ? 1 : 0))] }];
    }
    return one.columns.slice(1).map((column, i) => {
      const name = seriesName(one, column, alias);
      return {
        name,
        fields: [timeField(one.values), fieldOf(name, valuesAt(i + 1), { name: 'Value', labels: one.tags })],
      };
    });
  });

/** With no format named, a value is escaped if its variable takes several, or stands in a regular expression. */
const formatIn =
  (query) =>
  (value, { name, multi }) => {
    if (!multi && !new RegExp(`[=!]~\\s*/[^/]*\\$${name}`).test(query)) return value;
    return Array.isArray(value) ? `(${value.map(escapeRegex).join('|')})` : escapeRegex(String(value));
  };

export class Influx extends DataSourceApi {
  interval = '1ms';
  annotations = {};
  /** How many queries are under way. */
  pending = 0;

  constructor() {
    super({ name: 'benchcert', uid: 'benchcert', type: 'influxdb', meta: {}, jsonData: {} });
  }

  async frames(target, { scopedVars, range = getDefaultTimeRange(), interval, intervalMs }) {
    const owner = scopedVars.__sceneObject.value.valueOf();
    const kept = { __interval: { value: '$__interval' }, __interval_ms: { value: '$__interval_ms' } };
    const q = sceneGraph
      .interpolate(owner, target.query, { ...scopedVars, ...kept }, formatIn(target.query))
      .replaceAll('$timeFilter', `time >= ${+range.from}ms and time <= ${+range.to}ms`)
      .replaceAll('$__interval_ms', intervalMs || 1)
      .replace(/\$(__)?interval/g, interval || '1ms');
    this.pending++;
    try {
      const reply = await (await fetch(`/query?${new URLSearchParams({ q, epoch: 'ms' })}`)).json();
      const error = reply.error ?? reply.results[0].error;
      if (error) throw new Error(`${error} in ${q}`);
      const series = (reply.results[0].series ?? []).map((one) => ({ values: [], ...one }));
      const alias = sceneGraph.interpolate(owner, target.alias, scopedVars);
      const frames = target.resultFormat === 'table' ? tableFrames(series) : seriesFrames(series, alias, q);
      return frames.map((frame) => createDataFrame({ ...frame, refId: target.refId }));
    } finally {
      this.pending--;
    }
  }

  async query(request) {
    const frames = await Promise.all(
      request.targets.filter(({ hide }) => !hide).map((one) => this.frames(one, request)),
    );
    return { data: frames.flat() };
  }

  async metricFindQuery(query, request) {
    const frames = await this.frames({ query: query.query ?? query }, request);
    const values = frames.flatMap(({ fields }) => fields.at(-1).values);
    // Grafana calls toString on each value.
    if (values.includes(null)) throw new Error('a variable was given a null');
    return [...new Set(values.map(String))].map((text) => ({ text }));
  }
}
