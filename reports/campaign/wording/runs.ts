// The plain test report, of a campaign that counts whole runs: the words that differ from the brake-test report's.
import { en } from './en.js';
import { es } from './es.js';

export const runsEn: typeof en = {
  ...en,
  title: 'Test report',
  subtitle: (name) => `Campaign ${name}`,
  meaning: {
    ...en.meaning,
    fail: 'More runs have failed than the test plan allows.',
    inconclusive: 'The runs do not show whether the test plan is met.',
  },
  reason: { ...en.reason, done: (done, planned) => `Planned runs made: ${done} of ${planned}.` },
  stops: (list, count) => `${count === 1 ? 'no.' : 'nos.'} ${list}`,
  section: { ...en.section, log: 'Log of runs', remarks: 'Remarks on runs', trends: 'Trends across the runs' },
  column: { ...en.column, stop: 'Number in the log', stops: 'Nos.' },
  remark: { ...en.remark, failedBefore: (deed) => `It had failed before it was amended ${deed}.` },
  countingNote:
    'An inconclusive run keeps its place and is taken as possibly failed. An extra run (+) can count against its block, never for it. Invalid, voided and moved runs are not counted.',
  logNote: 'An outcome in brackets does not count toward the plan; + marks an extra run. ≥: a lower bound.',
  markedNote: 'An engineer marked how the recording of this run is read. The remarks give the automatic reading.',
  traces: (block, number, run, roles) => `Traces of no. ${number} (${run}): ${roles} · ${block}`,
  noStops: 'No run has been made.',
  statements: [
    'This report states conformity only to the limits listed here, each with its source. The number and the sequence of the runs come from the test plan. A figure marked as a project default comes with the software, not from a standard or a data sheet.',
    ...en.statements.slice(1),
  ],
};

export const runsEs: typeof en = {
  ...es,
  title: 'Informe de ensayo',
  subtitle: (name) => `Campaña ${name}`,
  meaning: {
    ...es.meaning,
    fail: 'Han fallado más ensayos de los que admite el plan.',
    inconclusive: 'Los ensayos no permiten saber si se cumple el plan.',
  },
  reason: { ...es.reason, done: (done, planned) => `Ensayos previstos realizados: ${done} de ${planned}.` },
  stops: (list) => `n.º ${list}`,
  section: {
    ...es.section,
    log: 'Registro de ensayos',
    remarks: 'Observaciones sobre los ensayos',
    trends: 'Tendencias a lo largo de los ensayos',
  },
  column: { ...es.column, done: 'Hechos', stop: 'Número en el registro', stops: 'N.º' },
  outcome: { ...es.outcome, invalid: 'No válido' },
  voided: 'Anulado',
  moved: 'Trasladado',
  remark: {
    ...es.remark,
    moved: (to, deed, outcome) =>
      `Trasladado ${to === null ? 'fuera' : `a la campaña ${to}`} ${deed}. Su resultado había sido: ${outcome}.`,
    failedBefore: (deed) => `No cumplía antes de ser enmendado ${deed}.`,
    outOfOrder: 'Realizado antes de terminar un bloque anterior.',
    marked: 'Marcado por un ingeniero.',
  },
  countingNote:
    'Un ensayo no concluyente conserva su puesto y se toma como posible fallo. Uno adicional (+) puede contar contra su bloque, nunca a favor. Los no válidos, los anulados y los trasladados no cuentan.',
  logNote: 'Un resultado entre paréntesis no cuenta para el plan; + indica un ensayo adicional. ≥: cota inferior.',
  markedNote: 'Un ingeniero marcó cómo leer el registro de este ensayo. Las observaciones dan la lectura automática.',
  role: { first: 'primero', last: 'último', worst: 'peor' },
  traces: (block, number, run, roles) => `Curvas del n.º ${number} (${run}): ${roles} · ${block}`,
  noStops: 'No se ha realizado ningún ensayo.',
  statements: [
    'Este informe declara conformidad solo con los límites que enumera, cada uno con su origen. El número y el orden de los ensayos proceden del plan. Un valor por defecto del proyecto viene con el programa, no de una norma ni de una hoja de datos.',
    ...es.statements.slice(1),
  ],
};
