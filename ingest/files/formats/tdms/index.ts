import type { FileFormat } from '../../table.js';

export const tdms: FileFormat = {
  recognises: (head) => head.toString('latin1', 0, 4) === 'TDSm',
  open: async (path) => (await import('./reader.js')).openTdms(path),
};
