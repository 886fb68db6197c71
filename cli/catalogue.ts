import type { Command } from 'commander';
import type { ProgramFor } from './completion/candidates.js';

export interface Entry {
  /** One line for the list of commands. The command's own help has its description. */
  readonly summary: string;
  /** What follows `benchcert`. The first is shown in the list of commands, and each subcommand needs one. */
  readonly examples: readonly string[];
  readonly load: () => Promise<{ register(program: Command, programFor: ProgramFor): void }>;
}

/** The commands, by the task that they serve. Each is loaded only when it is asked for, which keeps start-up short. */
export const TASKS: Readonly<Record<string, Readonly<Record<string, Entry>>>> = {
  'Set up': {
    demo: {
      summary: 'take simulated rigs through to their certificates',
      examples: ['demo', 'demo --exit --bench platform-lift'],
      load: () => import('./commands/demo.js'),
    },
    init: {
      summary: 'write a site config and a bench file to edit',
      examples: ['init my-lab --bench press', 'init my-lab --template leak-down'],
      load: () => import('./commands/init.js'),
    },
    doctor: {
      summary: 'name the first broken link from sensor to InfluxDB',
      examples: ['doctor --bench press'],
      load: () => import('./commands/doctor.js'),
    },
    dashboards: {
      summary: "write Grafana's dashboards",
      examples: ['dashboards --out grafana --lang es'],
      load: () => import('./commands/dashboards.js'),
    },
    completion: {
      summary: 'let the Tab key complete commands and names',
      examples: ['completion bash'],
      load: () => import('./commands/completion.js'),
    },
  },
  Record: {
    serve: {
      summary: 'run the recorder and the console',
      examples: ['serve --bench press'],
      load: () => import('./commands/serve.js'),
    },
    agent: {
      summary: "send one source's samples to the recorder",
      examples: [
        'agent --bench press --source serial:/dev/ttyACM0',
        'agent --bench press --source file:run.csv --pace 0',
      ],
      load: () => import('./commands/agent.js'),
    },
    zero: {
      summary: "take sensors' live readings as their zero",
      examples: ['zero pressure_in pressure_out --bench press'],
      load: () => import('./commands/zero.js'),
    },
    calibrate: {
      summary: 'fit a sensor to a reference',
      examples: [
        'calibrate pressure_in --bench press --at 100bar',
        'calibrate pressure_in --bench press --save --against "Gauge 4"',
      ],
      load: () => import('./commands/calibrate.js'),
    },
    predict: {
      summary: 'give the set-up, predictions and limits before a test',
      examples: ['predict --bench hydraulic-motor --procedure start'],
      load: () => import('./commands/predict.js'),
    },
    run: {
      summary: 'start or stop a run, or arm a trigger',
      examples: [
        'run start --bench press --specimen "Cylinder 7"',
        'run stop --bench press',
        'run abandon --bench press --reason "A hose burst" --by "Shift A"',
        'run arm --bench press --campaign wear',
        'run disarm --bench press',
        'run status --bench press',
      ],
      load: () => import('./commands/run.js'),
    },
    campaign: {
      summary: 'follow a test plan',
      examples: [
        'campaign start wear --plan plan.yaml',
        'campaign status wear',
        'campaign list',
        'campaign note wear "Linings inspected" --wear "Lining=12.4 mm"',
      ],
      load: () => import('./commands/campaign.js'),
    },
    remark: {
      summary: 'add photographs or a remark to a run or a campaign',
      examples: ['remark R00012 --photo disc.jpg --caption "After"'],
      load: () => import('./commands/remark.js'),
    },
  },
  'Read files': {
    inspect: {
      summary: "show a file's columns, units and times",
      examples: ['inspect run.csv'],
      load: () => import('./commands/inspect.js'),
    },
    analyse: {
      summary: 'judge a file, and store nothing',
      examples: ['analyse run.csv --bench press --pdf run.pdf', 'analyse run.csv --bench generic --map speed=2:rpm'],
      load: () => import('./commands/analyse.js'),
    },
    import: {
      summary: 'seal old files or InfluxDB history as runs',
      examples: [
        'import old-tests/ --bench press',
        'import --bench press --influx http://127.0.0.1:8086 --from 2023-01-01 --to 2023-12-31 --mapping series.yaml',
      ],
      load: () => import('./commands/import.js'),
    },
  },
  'Look up': {
    runs: {
      summary: 'list sealed runs',
      examples: ['runs --bench press --verdict fail'],
      load: () => import('./commands/runs.js'),
    },
    show: {
      summary: 'give all that is known of a run',
      examples: ['show R00012'],
      load: () => import('./commands/show.js'),
    },
    compare: {
      summary: 'set runs side by side',
      examples: ['compare R00012 R00015 --out comparison.pdf'],
      load: () => import('./commands/compare.js'),
    },
    trend: {
      summary: 'follow a metric over time, and flag drift',
      examples: ['trend braking_distance --specimen "Disc 9"'],
      load: () => import('./commands/trend.js'),
    },
    usage: {
      summary: "add up each bench's use against its design life",
      examples: ['usage --bench press'],
      load: () => import('./commands/usage.js'),
    },
  },
  Certify: {
    report: {
      summary: "draft or issue a certificate or a campaign's report",
      examples: ['report R00012 --issue "Test engineer"', 'report --campaign wear --lang es --out wear.pdf'],
      load: () => import('./commands/report.js'),
    },
    amend: {
      summary: 'correct a run in a new revision',
      examples: ['amend R00012 --specimen D9 --reason Misread --by QA'],
      load: () => import('./commands/amend.js'),
    },
    reanalyse: {
      summary: 'judge sealed runs again by a new method or bench file',
      examples: ['reanalyse --bench corrected.yaml --dry-run'],
      load: () => import('./commands/reanalyse.js'),
    },
    void: {
      summary: 'withdraw a run or a certificate',
      examples: ['void R00012 --reason "Wrong specimen" --by QA'],
      load: () => import('./commands/void.js'),
    },
  },
  'Keep and check': {
    verify: {
      summary: 'check a run, a PDF, a bundle or the archive',
      examples: ['verify certificate.pdf', 'verify'],
      load: () => import('./commands/verify.js'),
    },
    keys: {
      summary: "show the fingerprints, or change the ledger's key",
      examples: ['keys show', 'keys change --reason "The old laptop was sold" --by QA'],
      load: () => import('./commands/keys.js'),
    },
    export: {
      summary: 'write an evidence bundle, a CSV or a workbook',
      examples: ['export R00012 --out R00012.zip', 'export --campaign wear --out wear.xlsx'],
      load: () => import('./commands/export.js'),
    },
    backup: {
      summary: 'copy the archive while the recorder runs',
      examples: ['backup safe-copy'],
      load: () => import('./commands/backup.js'),
    },
    restore: {
      summary: 'make a data folder from a backup',
      examples: ['restore safe-copy --data restored'],
      load: () => import('./commands/restore.js'),
    },
    refill: {
      summary: 'write everything to InfluxDB again',
      examples: ['refill --influx http://127.0.0.1:8086'],
      load: () => import('./commands/refill.js'),
    },
  },
};

export const COMMANDS: ReadonlyMap<string, Entry & { readonly task: string }> = new Map(
  Object.entries(TASKS).flatMap(([task, entries]) =>
    Object.entries(entries).map(([name, entry]) => [name, { ...entry, task }] as const),
  ),
);
