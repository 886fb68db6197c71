import { hash, pbkdf2Sync } from 'node:crypto';
import forge from 'node-forge';

interface Digest {
  readonly algorithm: string;
  readonly blockLength: number;
}

const SHA1: Digest = { algorithm: 'sha1', blockLength: 64 };

const filled = (bytes: Buffer, block: number): Buffer =>
  bytes.length > 0 ? Buffer.alloc(block * Math.ceil(bytes.length / block), bytes) : bytes;

/** RFC 7292, appendix B.2. `purpose` tells a cipher's key, its initial vector and the integrity key apart. */
function generateKey(
  password: string,
  salt: forge.util.ByteStringBuffer,
  purpose: number,
  iterations: number,
  length: number,
  digest?: Digest,
): forge.util.ByteStringBuffer {
  const { algorithm, blockLength } = digest ?? SHA1;
  const secret = Buffer.from(`${password}\0`, 'utf16le').swap16();
  const input = Buffer.concat([filled(Buffer.from(salt.bytes(), 'latin1'), blockLength), filled(secret, blockLength)]);
  let key = '';
  while (key.length < length) {
    const state = hash(algorithm, Buffer.concat([Buffer.alloc(blockLength, purpose), input]), 'buffer');
    // A string, since a new Buffer for each round would take longer than the hashing.
    for (let round = 1; round < iterations; round++) state.write(hash(algorithm, state, 'binary'), 'latin1');
    key += state.toString('latin1');
    for (let at = input.length - 1, carry = 0; at >= 0; at--) {
      const place = at % blockLength;
      const sum = input[at] + state[place % state.length] + (place === blockLength - 1 ? 1 : carry);
      input[at] = sum;
      carry = sum >> 8;
    }
  }
  return forge.util.createBuffer(key.slice(0, length));
}

/** AES takes a password such as "contraseña" in UTF-8, which forge's own function gets wrong. */
const pbkdf2 = (password: string, salt: string, iterations: number, length: number, digest?: Digest): string =>
  pbkdf2Sync(password, Buffer.from(salt, 'latin1'), iterations, length, (digest ?? SHA1).algorithm).toString('latin1');

/**
 * Runs `work`, which must not be asynchronous, with forge deriving keys through node:crypto. Its own JavaScript takes
 * some ten seconds for the 600,000 rounds of a file from Firefox, and it has no option for this.
 */
export function withNativeDerivation<T>(work: () => T): T {
  const { pbe } = forge.pki as unknown as { pbe: object };
  const replacements: [object, string, unknown][] = [
    [forge.pkcs5, 'pbkdf2', pbkdf2],
    [forge.pkcs12, 'generateKey', generateKey],
    [pbe, 'generatePkcs12Key', generateKey],
  ];
  const originals = replacements.map(([owner, name]) => Reflect.get(owner, name));
  for (const [owner, name, native] of replacements) Reflect.set(owner, name, native);
  try {
    return work();
  } finally {
    for (const [i, [owner, name]] of replacements.entries()) Reflect.set(owner, name, originals[i]);
  }
}
