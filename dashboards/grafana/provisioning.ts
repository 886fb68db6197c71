import { stringify } from 'yaml';
import { type InfluxSettings, type InfluxVersion, withoutCredentials } from '../../core/site/site.js';
import { DATASOURCE } from './query.js';

/** Grafana fills `$NAME` from its environment, and reads `$$` as a dollar sign. */
const literal = (text: string): string => text.replaceAll('$', () => '$$');

const byToken = (scheme: string) => ({
  jsonData: { httpHeaderName1: 'Authorization' },
  secureJsonData: { httpHeaderValue1: `${scheme} $INFLUX_READ_TOKEN` },
});

const LOGINS: Readonly<Record<InfluxVersion, { user?: string; jsonData?: object; secureJsonData: object }>> = {
  1: { user: '$INFLUX_READ_USER', secureJsonData: { password: '$INFLUX_READ_PASSWORD' } },
  2: byToken('Token'),
  3: byToken('Bearer'),
};

/** InfluxQL on every version, so one set of dashboards serves them all. */
export function datasourceFile({ url, database }: InfluxSettings, version: InfluxVersion): string {
  const login = LOGINS[version];
  const datasource = {
    name: 'benchcert',
    ...DATASOURCE,
    access: 'proxy',
    url: literal(withoutCredentials(url).replace(/\/$/, '')),
    editable: false,
    ...login,
    // Left alone, Grafana groups by 10 s at the least.
    jsonData: { version: 'InfluxQL', dbName: database, httpMode: 'GET', timeInterval: '1ms', ...login.jsonData },
  };
  return stringify({ apiVersion: 1, datasources: [datasource] });
}

/** `path` is the folder of the dashboards, as Grafana sees it. */
export function providerFile(path: string): string {
  const provider = { name: 'benchcert', folder: 'benchcert', type: 'file', allowUiUpdates: false };
  return stringify({
    apiVersion: 1,
    providers: [{ ...provider, updateIntervalSeconds: 30, options: { path: literal(path) } }],
  });
}
