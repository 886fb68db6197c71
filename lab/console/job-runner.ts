import { type ChildProcess, fork } from 'node:child_process';
import { mkdtemp, open, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Site } from '../../core/site/site.js';
import { type Download, Refusal } from '../../dashboards/console/server/backend.js';
import type { Notify } from '../notify.js';
import { packagePath } from '../package.js';
import type { JobMessage, JobReply, JobRequest, Jobs } from './job-process.js';

const IDLE_MS = 10 * 60_000;
const MOST_WAITING = 100;

/**
 * Does the console's heavy work in a process of its own, started when needed. In the recorder's, a long analysis would
 * delay samples that are stamped on arrival, and a file too large for the memory would end the recording.
 */
export class JobRunner {
  private child?: ChildProcess;
  private idle?: NodeJS.Timeout;
  private lastId = 0;
  private readonly waiting = new Map<number, (reply: JobReply) => void>();

  constructor(
    private readonly site: Site,
    private readonly notify: Notify,
    private readonly cwd?: string,
  ) {}

  async run<Job extends keyof Jobs>(job: Job, ...args: Parameters<Jobs[Job]>): Promise<Awaited<ReturnType<Jobs[Job]>>> {
    if (this.waiting.size >= MOST_WAITING) throw new Refusal(503, 'the console is busy; try again in a moment');
    const request: JobRequest = { id: ++this.lastId, site: this.site, job, args };
    clearTimeout(this.idle);
    const reply = await new Promise<JobReply>((resolve) => {
      this.child ??= this.spawn();
      this.waiting.set(request.id, resolve);
      this.child.send(request);
    });
    this.waiting.delete(request.id);
    clearTimeout(this.idle);
    if (this.waiting.size === 0) this.idle = setTimeout(() => this.stop(), IDLE_MS).unref();
    if ('value' in reply) return reply.value as Awaited<ReturnType<Jobs[Job]>>;
    throw new Refusal(reply.status, reply.message);
  }

  stop(): void {
    clearTimeout(this.idle);
    this.lose(this.child, 'the console is stopping');
  }

  private spawn(): ChildProcess {
    const child = fork(packagePath('dist/lab/console/job-process.js'), {
      cwd: this.cwd,
      execArgv: [],
      serialization: 'advanced',
      stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
    });
    child.on('message', (sent: JobMessage) =>
      'note' in sent ? this.notify(sent.note) : this.waiting.get(sent.id)?.(sent),
    );
    child.on('error', ({ message }) => this.lose(child, `the work could not be started: ${message}`));
    child.on('exit', () => this.lose(child, 'the work was cut short, perhaps for lack of memory; recording goes on'));
    return child;
  }

  private lose(child: ChildProcess | undefined, message: string): void {
    if (!child || child !== this.child) return;
    this.child = undefined;
    child.kill();
    for (const [id, resolve] of this.waiting) resolve({ id, status: 503, message });
  }
}

/** Has `write` make a temporary file and name it. The file goes once it is read, or given up. */
export async function download(write: (out: string) => Promise<string>): Promise<Download> {
  const folder = await mkdtemp(join(tmpdir(), 'benchcert-download-'));
  const remove = () => rm(folder, { recursive: true, force: true }).catch(() => {});
  try {
    const out = join(folder, 'out');
    const name = await write(out);
    const file = await open(out);
    return { name, bytes: (await file.stat()).size, body: file.createReadStream().once('close', remove) };
  } catch (error) {
    await remove();
    throw error;
  }
}
