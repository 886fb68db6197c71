import { createWriteStream } from 'node:fs';
import { mkdtemp, rm } from 'node:fs/promises';
import type { IncomingMessage } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import type { FastifyInstance } from 'fastify';
import { InputError } from '../../../core/errors.js';
import { portableName } from '../../../core/file-names.js';
import { MAX_UPLOAD_BYTES } from '../api.js';
import { type ConsoleBackend, Refusal } from './backend.js';
import { analyse, readQuery, sendDownload, whileConnected } from './requests.js';

const AT_ONCE = 2;
/** An upload that stalls must not keep its place for ever. */
const STALL_MS = 60_000;

const tooLarge = () =>
  new Refusal(413, `the file is over the limit of ${MAX_UPLOAD_BYTES / 2 ** 20} MiB; use "benchcert analyse" for it`);

/** Its end is kept, since the extension tells the format. */
function plainName(name: string): string {
  const last = name.split(/[\\/]/).at(-1) ?? '';
  const plain = [...last.replace(/[\p{Cc}<>:"|?*]/gu, '_')];
  while (Buffer.byteLength(plain.join('')) > 200) plain.shift();
  return /^[. ]*$/.test(plain.join('')) ? 'upload' : portableName(plain.join(''));
}

async function* limited(request: IncomingMessage): AsyncGenerator<Buffer> {
  let bytes = 0;
  request.socket.setTimeout(STALL_MS);
  // Destroying the request would take the refusal's way back with it.
  for await (const chunk of request.iterator({ destroyOnReturn: false })) {
    bytes += chunk.length;
    if (bytes > MAX_UPLOAD_BYTES) throw tooLarge();
    yield chunk;
  }
  request.socket.setTimeout(0);
  if (bytes === 0) throw new InputError('the file is empty; send it as the body of the request');
}

/** Give it a scope of its own: it takes any body as it comes. */
export function addUpload(scope: FastifyInstance, backend: ConsoleBackend): void {
  let busy = 0;
  scope.removeAllContentTypeParsers();
  scope.addContentTypeParser('*', (_request, _body, done) => done(null));

  scope.post('/api/analyse', async (request, reply) => {
    const query = readQuery(analyse, request.query);
    if (/^multipart\//i.test(request.headers['content-type'] ?? '')) {
      throw new Refusal(415, 'send the file itself as the body, not a form; with curl, use --data-binary @FILE');
    }
    if (Number(request.headers['content-length']) > MAX_UPLOAD_BYTES) throw tooLarge();
    if (busy >= AT_ONCE) throw new Refusal(429, `${AT_ONCE} files are being analysed; try again when one is done`);
    const signal = whileConnected(reply);
    let folder: string | undefined;
    let outcome: Awaited<ReturnType<ConsoleBackend['analyse']>>;
    busy++;
    try {
      folder = await mkdtemp(join(tmpdir(), 'benchcert-upload-'));
      const path = join(folder, plainName(query.name.slice(-200)));
      await pipeline(limited(request.raw), createWriteStream(path));
      outcome = await backend.analyse(path, query, signal);
    } finally {
      busy--;
      if (folder) await rm(folder, { recursive: true, force: true, maxRetries: 3 });
    }
    return 'body' in outcome ? sendDownload(reply, outcome) : outcome;
  });
}
