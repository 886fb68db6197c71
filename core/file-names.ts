import { InputError, quote } from './errors.js';

/** Windows takes these for devices, in any case and with any extension. */
const DEVICE = /^(con|prn|aux|nul|(com|lpt)[0-9¹²³]|conin\$|conout\$) *(\.|$)/i;

/** The nearest name that a file may have on every system. */
export function portableName(name: string): string {
  const plain = name.replace(/[\p{Cc}<>:"/\\|?*]|[. ]$/gu, '_');
  return DEVICE.test(plain) ? `_${plain}` : plain;
}

/** On Windows, Node.js would make such a file, and then no other program could open or delete it. */
export function checkFileName(name: string, flag: string, platform: string): void {
  if (platform !== 'win32' || portableName(name) === name) return;
  throw new InputError(`${flag}: Windows allows no file named ${quote(name)}; choose another name`);
}
