import { readFileSync, statSync } from 'node:fs';
import { InputError } from '../../core/errors.js';
import { MAX_YAML_LENGTH } from '../../core/yaml-file.js';
import { decodeText } from '../../ingest/files/text.js';

/** A YAML file's text, in any ordinary encoding. One that is too long is refused before it is read. */
export function readYamlText(path: string): string {
  if (statSync(path).size > MAX_YAML_LENGTH) throw new InputError(`${path}: longer than the limit of 256 KiB`);
  return decodeText(readFileSync(path));
}
