import { REGISTER_WORDS, type Register } from '../../../core/bench/source-schema.js';

/** The most registers that one Modbus request may ask for. */
const MAX_PER_REQUEST = 125;

export interface Request<R extends Register> {
  readonly table: Register['table'];
  readonly address: number;
  length: number;
  readonly registers: R[];
}

const sizeOf = ({ type }: Register): number => (type ? REGISTER_WORDS[type] : 1);

/** Neighbours share a request, so they are read at one instant. No request spans a hole, which a device may refuse. */
export function requestsFor<R extends Register>(registers: readonly R[]): Request<R>[] {
  const requests: Request<R>[] = [];
  for (const register of registers.toSorted((a, b) => a.table.localeCompare(b.table) || a.address - b.address)) {
    const { table, address } = register;
    const last = requests.at(-1);
    const length = last ? address + sizeOf(register) - last.address : 0;
    if (last?.table === table && address <= last.address + last.length && length <= MAX_PER_REQUEST) {
      last.length = Math.max(last.length, length);
      last.registers.push(register);
    } else {
      requests.push({ table, address, length: sizeOf(register), registers: [register] });
    }
  }
  return requests;
}

/** `words` start at the register's own address. */
export function decodeRegister(register: Register, words: readonly (number | boolean)[]): number {
  const own = words.slice(0, sizeOf(register)).map(Number);
  if (register.word_order === 'low-first') own.reverse();
  const view = new DataView(new ArrayBuffer(8));
  for (const [i, word] of own.entries()) view.setUint16(2 * i, word);
  switch (register.type) {
    case 'int16':
      return view.getInt16(0);
    case 'int32':
      return view.getInt32(0);
    case 'uint32':
      return view.getUint32(0);
    case 'float32':
      return view.getFloat32(0);
    case 'float64':
      return view.getFloat64(0);
    case 'uint16':
    case undefined:
      return own[0];
  }
}
