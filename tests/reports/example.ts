import { finding } from '../../core/run/findings.js';

// A uniform stop from 40 m/s at 3.2 m/s²: 12.5 s and 250 m. The design's 3.048 m/s² would take 262.47 m.
export const metric = (value, unit, uncertainty) => ({ value, unit, uncertainty, contributions: [], channels: [] });

export const stop = {
  kind: 'stop',
  start_s: 2,
  end_s: 14.5,
  onset_rule: 'brake_command',
  metrics: {
    braking_distance: metric(250, 'm', 0.613),
    mean_deceleration: metric(3.2, 'm/s²', 0.011),
    peak_brake_pressure: { ...metric(100e5, 'Pa', null), at_s: 3 },
  },
};

const limits = { min: null, max: null, event: 0, project_default: false };
export const check = {
  ...limits,
  ...stop.metrics.mean_deceleration,
  metric: 'mean_deceleration',
  min: 3.048,
  source: { en: 'The test plan', es: 'El plan de ensayo' },
  rule: 'guard-band',
  verdict: 'pass',
};

export const result = {
  version: 1,
  method: '1',
  verdict: 'pass',
  decision_rule: 'guard-band',
  simulated: false,
  input: 'recording',
  started_at: '2026-03-04T10:20:30.000Z',
  bench: { name: 'dyno', title: { en: 'Dynamometer', es: 'Dinamómetro' }, rig: 'brake-dynamometer' },
  procedure: 'stop',
  settings: { aircraft: 'ia63-pampa' },
  setup: { aircraft: 'ia63-pampa', inertia: 1137 },
  events: [stop],
  summary: {},
  checks: [check],
  conditions: [
    {
      ...limits,
      metric: 'wheel_load',
      unit: 'N',
      min: 19e3,
      max: 21e3,
      prescribed: 20e3,
      value: 20.1e3,
      met: true,
      source: 'Tolerance',
      project_default: true,
    },
  ],
  comparisons: [
    {
      metric: 'braking_distance',
      unit: 'm',
      event: 0,
      predicted: 262.47,
      measured: 250,
      uncertainty: 0.613,
      deviation: -0.04751,
      band: 0.1,
      agrees: true,
      binding: false,
    },
  ],
  findings: [finding('frames-missing', { details: { count: 3, source: 'plc' } })],
  instruments: [
    {
      channel: 'brake_pressure',
      unit: 'Pa',
      sensor: 'PT-101',
      range: [0, 400e5],
      accuracy: '0.25 % of span',
      project_default: false,
      calibration: { certificate: 'CAL-77', date: '2026-01-10', due: '2027-01-10' },
      samples: 3201,
      rate_hz: 200,
    },
  ],
};

const time = Float64Array.from({ length: 3201 }, (_, i) => i / 200);
const window = { from_s: 0, to_s: 16, events: [stop], peaks: [], levels: [] };
export const plots = [
  {
    ...window,
    name: 'speed',
    unit: 'm/s',
    curves: [
      { name: 'speed', role: 'measured', time, values: time.map((t) => Math.max(0, Math.min(40, 46.4 - 3.2 * t))) },
      { name: 'speed', role: 'predicted', time: Float64Array.of(2, 15.12), values: Float64Array.of(40, 0) },
    ],
  },
  {
    ...window,
    name: 'brake_pressure',
    unit: 'Pa',
    curves: [
      {
        name: 'brake_pressure',
        role: 'measured',
        time,
        values: time.map((t) => 1e7 * Math.max(0, Math.min(1, t - 2))),
      },
    ],
    peaks: [{ metric: 'peak_brake_pressure', at_s: 3, value: 100e5 }],
    levels: [{ metric: 'peak_brake_pressure', role: 'max', value: 165e5 }],
  },
];

/** All that could crowd a page. */
export const crowded = {
  number: `2026-${'0123456789'.repeat(20)}`,
  laboratory: { name: 'Laboratorio de ensayos mecánicos '.repeat(6), address: Array(6).fill('Línea larga '.repeat(8)) },
  authorisedBy: { name: 'Dirección técnica '.repeat(11), role: 'Cargo '.repeat(33) },
  voided: 'A long reason. '.repeat(100),
  supersededBy: 'X'.repeat(200),
  amends: { number: 'Y'.repeat(200), reason: 'Why. '.repeat(200), changes: [] },
  details: {
    customer: 'Cliente '.repeat(25),
    departures: 'A departure. '.repeat(300),
    specimen: 'Ñandú-Δp-'.repeat(22),
    operator: 'Operador del turno de mañana, sección Ω '.repeat(5),
    notes: `${'note\n'.repeat(90)}last note`,
  },
  plots: [...plots, { ...plots[0], name: 'a_channel_with_a_very_long_name_indeed_x', curves: [], to_s: 0 }],
  result: {
    ...result,
    verdict: 'inconclusive',
    simulated: true,
    bench: { ...result.bench, title: 'A very long title '.repeat(30) },
    events: [stop, stop],
    summary: { temperature: { mean: 573.15, sd: 2, repeatability: 5.6, n: 2, unit: 'K' } },
    checks: [
      { ...check, verdict: 'inconclusive', source: 'source '.repeat(400) },
      { ...check, verdict: 'inconclusive', event: null, value: null, uncertainty: null, rule: 'simple-acceptance' },
    ],
    findings: Array.from({ length: 70 }, (_, i) =>
      finding('frames-missing', { effect: 'inconclusive', event: i % 2, details: { count: 1000 + i, source: 'plc' } }),
    ),
  },
};
