import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { tempFolder } from './temp.js';

/** A folder with `ca.crt`, and `server.crt` (for 127.0.0.1) and `client.crt` signed by it, each with its `.key`. */
export function makeCertificates() {
  const folder = tempFolder();
  const make = (name: string, more = '') => {
    const key = `-newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout ${name}.key`;
    const args = `req -x509 -days 2 -subj /CN=${name} ${key} -out ${name}.crt ${more}`;
    execFileSync('openssl', args.trim().split(' '), { cwd: folder, stdio: 'pipe' });
  };
  const signed = '-CA ca.crt -CAkey ca.key -addext basicConstraints=CA:FALSE';
  make('ca');
  make('server', `${signed} -addext subjectAltName=IP:127.0.0.1`);
  make('client', signed);
  const path = (name: string) => join(folder, name);
  const pem = (name: string) => readFileSync(path(name), 'utf8');
  const tlsOf = (name: string) => ({ ca: pem('ca.crt'), cert: pem(`${name}.crt`), key: pem(`${name}.key`) });
  return { folder, path, trust: { ca: pem('ca.crt') }, server: tlsOf('server'), client: tlsOf('client') };
}
