export interface Curve {
  readonly time: readonly number[];
  readonly values: readonly number[];
}
