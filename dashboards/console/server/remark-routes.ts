import type { IncomingMessage } from 'node:http';
import type { FastifyInstance, FastifyRequest } from 'fastify';
import { z } from 'zod';
import { REMARK_LIMITS } from '../../../core/run/remarks.js';
import { type BenchBackend, benchAmong, Refusal } from './backend.js';
import type { RemarkBackend, RemarkSubject } from './remark-backend.js';
import { type Named, read, readQuery } from './requests.js';

const AT_ONCE = 4;
const STALL_MS = 60_000;
const optional = z.string().optional();
const keyQuery = z.strictObject({ key: optional });
const photoQuery = keyQuery.extend({ caption: optional, by: optional });
const remarkBody = z.strictObject({ text: z.string(), by: optional });

async function photoIn(request: IncomingMessage): Promise<Buffer> {
  const { photoBytes } = REMARK_LIMITS;
  const check = (size: number) => {
    if (size > photoBytes)
      throw new Refusal(413, `the photograph is over the limit of ${photoBytes / 2 ** 20} MiB; scale it down`);
  };
  check(Number(request.headers['content-length']));
  const chunks: Buffer[] = [];
  let bytes = 0;
  request.socket.setTimeout(STALL_MS);
  for await (const chunk of request.iterator({ destroyOnReturn: false })) {
    bytes += chunk.length;
    check(bytes);
    chunks.push(chunk);
  }
  request.socket.setTimeout(0);
  return Buffer.concat(chunks);
}

export function addRemarkRoutes(app: FastifyInstance, remarks: RemarkBackend, benches: BenchBackend): void {
  function runOn(name: string, asked?: string): RemarkSubject | undefined {
    const { runs } = benchAmong(benches.status().benches, ({ bench }) => bench, name);
    const key = asked ?? runs.find(({ state }) => state !== 'failed')?.key;
    return key === undefined ? undefined : { key, pending: runs.some((run) => run.key === key) };
  }
  const subjects: Record<string, (name: string, key?: string) => RemarkSubject | undefined> = {
    runs: (run) => ({ run }),
    campaigns: (campaign) => ({ campaign }),
    benches: runOn,
  };
  let busy = 0;

  for (const [kind, find] of Object.entries(subjects)) {
    const subjectOf = ({ params }: FastifyRequest<Named>, key?: string) => {
      const subject = find(params.name, key);
      if (!subject) throw new Refusal(409, 'no run is open on this bench; add it to a sealed run', 'no-run');
      return subject;
    };
    app.get<Named>(`/api/${kind}/:name/remarks`, async ({ params, query }) =>
      remarks.list(find(params.name, readQuery(keyQuery, query).key) ?? { bench: params.name }),
    );
    app.post<Named>(`/api/${kind}/:name/remarks`, async (request) =>
      remarks.add(subjectOf(request, readQuery(keyQuery, request.query).key), read(remarkBody, request.body)),
    );
    app.register(async (scope) => {
      scope.removeAllContentTypeParsers();
      scope.addContentTypeParser('*', (_request, _body, done) => done(null));
      scope.post<Named>(`/api/${kind}/:name/photos`, async (request) => {
        const { key, caption, by } = readQuery(photoQuery, request.query);
        const subject = subjectOf(request, key);
        if (busy >= AT_ONCE) throw new Refusal(429, `${AT_ONCE} photographs are being added; try again in a moment`);
        busy++;
        try {
          return await remarks.add(subject, { text: caption, by, photo: await photoIn(request.raw) });
        } finally {
          busy--;
        }
      });
    });
  }

  app.get<Named>('/api/photos/:name', async ({ params }, reply) => {
    const { type, bytes } = await remarks.photo(Number(params.name));
    return reply.type(`image/${type}`).send(bytes);
  });
}
