import type { RunFilter } from '../../archive/runs/filter.js';
import { InputError, quote } from '../../core/errors.js';
import type { Verdict } from '../../core/run/result.js';
import { parseDate } from '../../core/time.js';

export const VERDICTS: readonly Verdict[] = ['pass', 'fail', 'inconclusive', 'invalid', 'none'];
const DAY_US = 86_400e6;

/** Which runs are meant, as a person writes it. `bench` is a name; `from` and `to` are days or instants in ISO 8601. */
export interface FilterOptions {
  readonly bench?: string;
  readonly procedure?: string;
  readonly specimen?: string;
  readonly campaign?: string;
  readonly operator?: string;
  readonly verdict?: string;
  readonly from?: string;
  readonly to?: string;
  readonly sensor?: string;
  readonly sinceCalibration?: boolean;
  readonly limit?: number | string;
}

function verdictOf(text: string): Verdict {
  const verdict = VERDICTS.find((one) => one === text.toLowerCase());
  if (!verdict) throw new InputError(`--verdict ${quote(text)} is not one of ${VERDICTS.join(', ')}`);
  return verdict;
}

function limitOf(text: string): number {
  if (!/^[1-9]\d{0,8}$/.test(text)) throw new InputError(`--limit ${quote(text)} must be a whole number from 1`);
  return Number(text);
}

const endOf = (date: string): number => parseDate(date) + (date.includes(':') ? 0 : DAY_US - 1);

/** Holds only the keys that were given. */
export function filterOf(options: FilterOptions): RunFilter {
  const { bench, procedure, specimen, campaign, operator, verdict, from, to, sensor, sinceCalibration, limit } =
    options;
  if (sinceCalibration && sensor === undefined) {
    throw new InputError('--since-calibration needs a sensor; add --sensor with its serial number or channel');
  }
  const read = <T>(text: string | undefined, parse: (text: string) => T) => (text === undefined ? text : parse(text));
  const [fromUs, toUs] = [read(from, parseDate), read(to, endOf)];
  if (fromUs !== undefined && toUs !== undefined && fromUs > toUs) {
    throw new InputError(`--from ${from} is after --to ${to}; swap them`);
  }
  const filter: RunFilter = {
    ...{ bench, procedure, specimen, campaign, operator, fromUs, toUs, sensor, sinceCalibration },
    verdict: read(verdict, verdictOf),
    limit: read(limit?.toString(), limitOf),
  };
  return Object.fromEntries(Object.entries(filter).filter(([, value]) => value !== undefined));
}
