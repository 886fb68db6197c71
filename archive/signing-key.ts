import { constants } from 'node:fs';
import { access, mkdir, readFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { codeOf, InputError } from '../core/errors.js';
import { createOnce } from './storage/durable-files.js';

export const signingKeyPath = (data: string): string => join(data, 'keys', 'pdf-signing.pem');

/** A data folder that is not there yet is not read-only: it will be made. */
export const isReadOnly = (data: string): Promise<boolean> =>
  access(data, constants.W_OK).then(
    () => false,
    (error) => codeOf(error) !== 'ENOENT',
  );

/** The self-signed key and its certificate in PEM, if one has been made. */
export async function readSigningKey(data: string): Promise<string | undefined> {
  const path = signingKeyPath(data);
  try {
    return await readFile(path, 'utf8');
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return undefined;
    if (codeOf(error) !== 'EACCES') throw error;
    throw new InputError(`this user may not read ${path}; run as the user who owns it, or give another --data`);
  }
}

/** Stores `pem` unless there is a key already, and gives the one that is kept: of several racers, all get the same. */
export async function keepSigningKey(data: string, pem: string): Promise<string> {
  const path = signingKeyPath(data);
  await mkdir(data, { recursive: true });
  await mkdir(dirname(path), { recursive: true, mode: 0o700 });
  createOnce(path, pem, 0o600);
  return readFile(path, 'utf8');
}
