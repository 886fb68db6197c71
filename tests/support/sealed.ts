/** A made-up stop of three samples, with just the parts of a Result that the archive and InfluxDB read. */
export function exampleRun(key: string, changes = {}) {
  const speed = { time: Float64Array.of(0, 1, 2), values: Float64Array.of(20, 10, 0), unit: 'm/s', givenUnit: 'km/h' };
  const metrics = { braking_distance: { value: 20, unit: 'm', uncertainty: 0.5 } };
  return {
    key,
    software: 'benchcert 0.0.0',
    benchText: 'version: 1\nname: rig-1 # Presión\n',
    details: { settings: {}, specimen: 'Freno "Ñ", 2\\', operator: 'a=b c' },
    recording: { startUs: 1_700_000_000_000_001, simulated: true, findings: [], channels: new Map([['speed', speed]]) },
    result: {
      bench: { name: 'rig-1' },
      procedure: 'stop',
      verdict: 'pass',
      simulated: true,
      events: [{ kind: 'stop', start_s: 0.5, metrics }],
      checks: [
        { metric: 'braking_distance', event: 0, min: null, max: 25, ...metrics.braking_distance, verdict: 'pass' },
      ],
      findings: [],
      comparisons: [{ metric: 'braking_distance', event: 0, predicted: 21 }],
      instruments: [],
    },
    ...changes,
  };
}
