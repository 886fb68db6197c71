import { z } from 'zod';
import type { EntryBody, Issuing, Sealing } from '../../archive/ledger/entry.js';
import { isSignedBy } from '../../archive/ledger/key.js';
import { bodyOf, hashOf, type SignedEntry } from '../../archive/ledger/ledger.js';
import type { Audit } from './audit.js';
import { checkKeys } from './trust.js';

export type Seal = EntryBody & Sealing;
export type Issue = EntryBody & Issuing;

/** Ledger entries that could be read, whether or not they verified. */
export interface Chain {
  readonly entries: ReadonlyMap<number, SignedEntry>;
  readonly bodies: readonly EntryBody[];
  /** By the revision's name. */
  readonly seals: ReadonlyMap<string, Seal>;
  readonly issues: readonly Issue[];
  readonly last: number;
}

/** `whole` starts at entry 1, a `stretch` anywhere, and `cited` entries need not follow one another. */
export type Extent = 'whole' | 'stretch' | 'cited';

const text = z.string();
const hash = text.regex(/^[0-9a-f]{64}$/);
const revision = text.regex(/^R\d+\.\d+$/);
const bodySchema = z.object({ sequence: z.int(), previous: text.nullable(), at: text, by: text, key: text }).and(
  z.discriminatedUnion('action', [
    z.object({
      action: z.literal('seal'),
      run: revision,
      manifest_sha256: text,
      replaces: revision.optional(),
      remarks: z.array(z.int()).optional(),
    }),
    z.object({
      action: z.literal('remark'),
      run: text.optional(),
      run_key: text.optional(),
      campaign: text.optional(),
      text_sha256: hash.optional(),
      photo: z.object({ sha256: hash, type: z.literal(['jpeg', 'png']) }).optional(),
    }),
    z.object({
      action: z.literal(['issue', 'amend']),
      certificate: text,
      file: text,
      sha256: text,
      runs: z.array(revision).min(1),
      replaces: z.array(text),
    }),
    z.object({ action: z.literal('void'), run: text.optional(), certificate: text.optional(), reason: text }),
    z.object({ action: z.literal(['plan', 'note']), campaign: text, sha256: text }),
    z.object({ action: z.literal('key'), old_key: text, endorsement: text.nullable(), reason: text }),
    z.object({ action: z.literal('abandon'), bench: text, campaign: text.nullable(), opened_at: text, reason: text }),
  ]),
);

const listSchema = z.object({
  version: z.literal(1),
  entries: z.array(z.object({ sequence: z.int(), text, signature: text })).min(1),
});

/** The `ledger.json` of a PDF or a bundle. */
export const entriesIn = (file: Uint8Array | undefined): SignedEntry[] =>
  listSchema.parse(JSON.parse(Buffer.from(file ?? []).toString())).entries;

function readBody(entry: SignedEntry): EntryBody {
  const body = bodyOf(entry);
  bodySchema.parse(body);
  return body as EntryBody;
}

/**
 * Checks order, links, signatures and keys. `where` names the entries' place in what is reported, and `earlier` are
 * changes of key from before a stretch.
 */
export function checkChain(
  audit: Audit,
  entries: readonly SignedEntry[],
  extent: Extent,
  where = 'ledger',
  earlier: readonly SignedEntry[] = [],
): Chain {
  const bodies: EntryBody[] = [];
  const seals = new Map<string, Seal>();
  const issues = new Map<string, Issue>();
  for (const [i, entry] of entries.entries()) {
    const { sequence } = entry;
    const subject = `${where} entry ${sequence}`;
    const problem = (message: string) => audit.problem('ledger', subject, message);
    const before: SignedEntry | undefined = entries[i - 1];
    const expected = before ? before.sequence + 1 : extent === 'whole' ? 1 : sequence;
    if (extent !== 'cited' && sequence !== expected) {
      const missing = sequence === expected + 1 ? `entry ${expected} is` : `entries ${expected} to ${sequence - 1} are`;
      problem(sequence > expected ? `${missing} missing before it` : 'is out of order');
    }
    const body = audit.attempt('ledger', subject, 'cannot be read', () => readBody(entry));
    if (!body) continue;
    bodies.push(body);
    if (!isSignedBy(body.key, entry.text, entry.signature)) problem('has changed since it was signed');
    if (body.sequence !== sequence) problem(`was signed as entry ${body.sequence}: the entries have been reordered`);
    else if (sequence === 1 && body.previous !== null) problem('is not the start of a chain');
    else if (before?.sequence === sequence - 1 && body.previous !== hashOf(before)) {
      problem(`does not follow from entry ${before.sequence} as that now reads`);
    }
    if (body.action === 'seal') {
      if (seals.has(body.run)) problem(`seals ${body.run} a second time`);
      else seals.set(body.run, body);
    } else if (body.action === 'issue' || body.action === 'amend') {
      if (issues.has(body.certificate)) problem(`issues ${body.certificate} a second time`);
      else issues.set(body.certificate, body);
    }
  }
  const changes = earlier.flatMap(
    (entry) =>
      audit.attempt('ledger', `${where} entry ${entry.sequence}`, 'cannot be read', () => readBody(entry)) ?? [],
  );
  checkKeys(audit, bodies, { where, linked: extent !== 'cited', earlier: changes });
  const head = entries.at(-1);
  if (extent !== 'cited' && head) {
    audit.checked.entries = entries.length;
    audit.head = { sequence: head.sequence, hash: hashOf(head) };
  }
  const bySequence = new Map(entries.map((entry) => [entry.sequence, entry]));
  return { entries: bySequence, bodies, seals, issues: [...issues.values()], last: head?.sequence ?? 0 };
}
