/** The `data` field of InfluxDB's `status`: whether a dashboard shows the bench as it is now and, if not, why. */
export type DataSign =
  | 'live'
  | 'simulated'
  | 'stale'
  | 'offline'
  /** The samples are safe in the journal, but InfluxDB does not have the newest. */
  | 'behind'
  /** A source's clock puts its samples at another time than now. */
  | 'clock'
  | 'no-broker'
  | 'not-stored';

/** The `run` field of `status`. */
export type RunSign = 'idle' | 'armed' | 'open' | 'waiting' | 'analysing' | 'failed';

export const STATUS_EVERY_S = 1;
