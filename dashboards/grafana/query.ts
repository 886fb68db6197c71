import type { Builder, Dataquery } from '@grafana/grafana-foundation-sdk/cog';
import { QueryVariableBuilder, VariableRefresh } from '@grafana/grafana-foundation-sdk/dashboard';
import type { Unit } from '../../core/units.js';

export const DATASOURCE = { type: 'influxdb', uid: 'benchcert' } as const;

export interface InfluxQuery extends Dataquery {
  readonly refId: string;
  readonly datasource: typeof DATASOURCE;
  readonly query: string;
  readonly rawQuery: true;
  readonly resultFormat: 'time_series' | 'table';
  readonly alias?: string;
}

/** The SDK has no builder for InfluxDB. */
function target(fields: Pick<InfluxQuery, 'refId' | 'query' | 'resultFormat' | 'alias'>): Builder<InfluxQuery> {
  return { build: () => ({ ...fields, datasource: DATASOURCE, rawQuery: true, _implementsDataqueryVariant() {} }) };
}

/** In `alias`, `$col` is the column's name and `$tag_x` the value of tag x. */
export const series = (refId: string, alias: string, query: string) =>
  target({ refId, alias, query, resultFormat: 'time_series' });

export const rows = (query: string) => target({ refId: 'A', query, resultFormat: 'table' });

/** Grafana's regex format escapes the value, slashes too, so what a user types or puts in a URL stays text. */
export const matches = (column: string, variable: string): string => `"${column}" =~ /^\${${variable}:regex}$/`;

/** A drop-down that starts at All. */
export const choice = (name: string, label: string, query: string) =>
  new QueryVariableBuilder(name)
    .label(label)
    .datasource(DATASOURCE)
    .query(query)
    .refresh(VariableRefresh.OnTimeRangeChanged)
    .includeAll(true)
    .allValue('.*')
    .current({ text: 'All', value: '$__all' });

/** InfluxQL reads no exponents. */
const decimal = (value: number): string =>
  value.toLocaleString('en-US', { useGrouping: false, maximumSignificantDigits: 15 });

/** An expression for a field's value in another unit. With no `from`, the field is in SI. */
export function converted(field: string, to: Unit, from: Pick<Unit, 'factor' | 'offset'> = { factor: 1, offset: 0 }) {
  const [scale, shift] = [from.factor / to.factor, (from.offset - to.offset) / to.factor];
  const scaled = scale === 1 ? `"${field}"` : `"${field}" * ${decimal(scale)}`;
  return shift === 0 ? scaled : `(${scaled} ${shift < 0 ? '-' : '+'} ${decimal(Math.abs(shift))})`;
}
