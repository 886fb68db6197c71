import { execFileSync } from 'node:child_process';
import { X509Certificate } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { tempFolder } from './temp.js';

export const LABORATORY = 'Laboratorio de Ensayos Ñandú';

/** A root, an intermediate and a laboratory's certificate, all made by OpenSSL. */
export function laboratoryKeys({ key = 'rsa:2048', days = 30, extensions = '' } = {}) {
  const folder = tempFolder();
  const openssl = (words: string, ...more: string[]) =>
    execFileSync('openssl', [...words.split(' '), ...more], { cwd: folder, stdio: 'pipe' });
  const ec = 'ec -pkeyopt ec_paramgen_curve:P-256';
  openssl(`req -x509 -newkey ${ec} -nodes -keyout root.key -out root.pem -subj /CN=Root`);
  openssl(`req -x509 -newkey ${ec} -nodes -keyout ca.key -out ca.pem -subj /CN=Issuer -CA root.pem -CAkey root.key`);
  openssl(
    `req -newkey ${key === 'ec' ? ec : key} -nodes -keyout lab.key -out lab.csr -utf8 -subj`,
    `/C=AR/CN=${LABORATORY}`,
  );
  writeFileSync(join(folder, 'extensions'), extensions);
  openssl(`x509 -req -in lab.csr -CA ca.pem -CAkey ca.key -days ${days} -extfile extensions -out lab.pem`);
  const read = (file: string) => readFileSync(join(folder, file));
  writeFileSync(join(folder, 'chain.pem'), Buffer.concat([read('ca.pem'), read('root.pem')]));

  /** Writes lab.p12 and gives its bytes. */
  const exported = (password: string, ...flags: string[]) => {
    writeFileSync(join(folder, 'password'), `${password}\n`);
    openssl(
      'pkcs12 -export -inkey lab.key -in lab.pem -certfile chain.pem -passout file:password -out lab.p12',
      ...flags,
    );
    return read('lab.p12');
  };
  const fingerprint = new X509Certificate(read('lab.pem')).fingerprint256.replaceAll(':', '').toLowerCase();
  return { folder, openssl, exported, fingerprint };
}
