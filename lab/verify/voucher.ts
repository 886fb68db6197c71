import { keyFingerprint } from '../../archive/ledger/key.js';
import { readAttachments, readSignature } from '../../reports/signing/read.js';

/** A document on sealed runs has one of these. A file's draft has the user's file, which could be named ledger.json. */
const OWN_ATTACHMENTS = ['manifest.json', 'results.json', 'comparison.json'];

/** The ledger keys that a PDF cites. Undefined unless a pinned certificate signed the whole of it. */
export function keysVouchedBy(read: () => Buffer | undefined, pins: readonly string[]): string[] | undefined {
  try {
    const pdf = pins.length > 0 ? read() : undefined;
    const signature = pdf && readSignature(pdf);
    if (!pdf || !signature?.valid || !signature.coversWholeFile || !pins.includes(signature.fingerprint))
      return undefined;
    const attached = new Map(readAttachments(pdf).map(({ name, content }) => [name, content]));
    const ledger = attached.get('ledger.json');
    if (!ledger || !OWN_ATTACHMENTS.some((name) => attached.has(name))) return [];
    const { entries }: { entries: { text: string }[] } = JSON.parse(Buffer.from(ledger).toString());
    return entries.map(({ text }) => keyFingerprint(JSON.parse(text).key));
  } catch {
    // What cannot be read vouches for nothing. Its damage is reported where it is checked.
    return undefined;
  }
}
