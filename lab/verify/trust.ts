// Which of a ledger's keys a pin leads to. Trust passes only along a signature that a forger could not make:
// - from a PDF certificate to the ledger keys cited in a PDF that it signed;
// - from a ledger key to the next, which it endorsed;
// - from a ledger key to the entries before its own recorded change, whose hashes it signed.
// A ledger that merely names a pinned certificate gains nothing: anyone can write down a fingerprint.
import type { EntryBody } from '../../archive/ledger/entry.js';
import { isEndorsed, keyFingerprint } from '../../archive/ledger/key.js';
import type { Audit } from './audit.js';
import { keysVouchedBy } from './voucher.js';

/** The entries that one key signed in a row. */
interface Term {
  readonly first: EntryBody;
  readonly key: string;
  /** How it took over from the term before. */
  readonly change: 'endorsed' | 'unendorsed' | 'unrecorded';
}

interface Reading {
  /** Names the entries' place in what is reported. */
  readonly where: string;
  /** Each entry follows from the one before, so no change of key can lie unseen between them. */
  readonly linked: boolean;
  /** Changes of key from before the first entry. */
  readonly earlier: readonly EntryBody[];
}

function termsOf(bodies: readonly EntryBody[]): Term[] {
  return bodies.flatMap((first, i) => {
    const before = bodies[i - 1]?.key;
    if (first.key === before) return [];
    const recorded = first.action === 'key' && first.old_key === (before ?? first.old_key);
    const change = !recorded ? 'unrecorded' : isEndorsed(first) ? 'endorsed' : 'unendorsed';
    return { first, key: keyFingerprint(first.key), change } as const;
  });
}

/** For each term: whether its key is trusted, and whether its entries are, be it only through a later key. */
function trustIn({ pins, vouched }: Audit, terms: readonly Term[], { linked, earlier }: Reading) {
  const keys = new Set([...pins, ...vouched]);
  for (const body of [...earlier, ...terms.map(({ first }) => first)]) {
    if (body.action === 'key' && keys.has(keyFingerprint(body.old_key)) && isEndorsed(body))
      keys.add(keyFingerprint(body.key));
  }
  const own = terms.map(({ key }) => keys.has(key));
  const covered = [...own];
  for (let i = terms.length - 1; linked && i > 0; i--)
    covered[i - 1] ||= covered[i] && terms[i].change !== 'unrecorded';
  return { own, covered };
}

/** Reads PDFs only while there is a key to vouch for, and a pin that may be a certificate's. */
function seekVouchers(audit: Audit, terms: readonly Term[], reading: Reading): void {
  const pins = audit.pins.filter((pin) => !terms.some(({ key }) => key === pin));
  let wanted = pins.length > 0 && trustIn(audit, terms, reading).covered.includes(false);
  while (wanted && audit.vouchers.length > 0) {
    const [read] = audit.vouchers.splice(0, 1);
    for (const key of keysVouchedBy(read, pins) ?? []) {
      if (audit.vouched.has(key)) continue;
      audit.vouched.add(key);
      audit.facts.add(`A PDF that the pinned certificate signed vouches for the ledger key ${key}.`);
      wanted = trustIn(audit, terms, reading).covered.includes(false);
    }
  }
}

const UNPINNED: Readonly<Record<Term['change'], string>> = {
  endorsed: 'and nothing pinned vouches for it',
  unrecorded: 'and nothing pinned vouches for it',
  unendorsed:
    'and the key before did not endorse it; anyone who could write to the archive could have made this change, so ask the laboratory for the new fingerprint',
};

/** Checks the keys of entries against the pins, and each change from one key to the next. */
export function checkKeys(audit: Audit, bodies: readonly EntryBody[], reading: Reading): void {
  const terms = termsOf(bodies);
  seekVouchers(audit, terms, reading);
  const { own, covered } = trustIn(audit, terms, reading);
  const retired = new Set<string>();
  for (const [i, { first, key, change }] of terms.entries()) {
    const problem = (message: string) => audit.problem('key', `${reading.where} entry ${first.sequence}`, message);
    audit.keys.add(key);
    if (!covered[i]) audit.untrusted.add(key);

    if (first.action === 'key') {
      const old = keyFingerprint(first.old_key);
      retired.add(old);
      if (change === 'unendorsed' && first.endorsement !== null)
        problem(`its endorsement is not by the old key ${old}`);
      audit.facts.add(
        `Entry ${first.sequence} changed the ledger's key from ${old} to ${key} on ${first.at.slice(0, 10)}, by ${first.by}: ${first.reason}. ` +
          `The old key ${change === 'endorsed' ? 'endorsed' : 'DID NOT endorse'} the change.`,
      );
      if (change === 'unendorsed' && !own[i]) {
        audit.notProved.add(
          `That the laboratory made entry ${first.sequence} and those after it. Anyone who could write to the archive could have changed the key.`,
        );
      } else if (change === 'unendorsed' && i > 0 && !own[i - 1]) {
        audit.notProved.add(
          `That the entries before ${first.sequence} are the original ones. The new key vouches only for how they read on the day of the change; pin the old key too.`,
        );
      }
    }

    if (retired.has(key)) problem(`is signed with the key ${key}, which had been replaced`);
    else if (covered[i]) continue;
    else if (audit.pins.length > 0)
      problem(`from here on the key is ${key}, which is not a pinned key, ${UNPINNED[change]}`);
    else if (i > 0 && change === 'unrecorded' && reading.linked) {
      problem(
        `the key changes from ${terms[i - 1].key} to ${key} with no record of it; if the laboratory vouches for both, give each with --key`,
      );
    } else {
      audit.notProved.add(
        "Whose key signed the ledger: none is pinned. Get the laboratory's fingerprint, and give it with --key.",
      );
    }
  }
}
