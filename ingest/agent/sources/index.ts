import { InputError, quote } from '../../../core/errors.js';
import type { Source } from '../source.js';
import type { SourceContext, SourceKind } from './context.js';
import { file } from './file.js';
import { modbus } from './modbus.js';
import { modbusRtu } from './modbus-rtu.js';
import { serial } from './serial.js';
import { simulator } from './simulator.js';
import { stdin } from './stdin.js';

export { HOLD_MS } from './live/collector.js';

const KINDS: ReadonlyMap<string, SourceKind> = new Map([
  ['simulator', simulator],
  ['file', file],
  ['stdin', stdin],
  ['serial', serial],
  ['modbus', modbus],
  ['modbus-rtu', modbusRtu],
]);

export const SOURCE_USAGE = [...KINDS]
  .map(([name, { argument }]) => (argument ? `${name}:${argument}` : name))
  .join(', ');

/** Opens what `--source` names, such as `file:stop.csv`. */
export async function openSource(text: string, context: SourceContext): Promise<Source> {
  const [name, ...rest] = text.split(':');
  const argument = rest.join(':');
  const kind = KINDS.get(name);
  if (!kind || Boolean(kind.argument) !== Boolean(argument)) {
    throw new InputError(`--source ${quote(text)} is not a source; give one of ${SOURCE_USAGE}`);
  }
  return kind.open(argument, context);
}
