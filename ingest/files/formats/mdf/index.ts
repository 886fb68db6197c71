import type { FileFormat } from '../../table.js';

export const mdf: FileFormat = {
  recognises: (head) => /^(MDF {5}|UnFinMF )\d/.test(head.toString('latin1', 0, 9)),
  open: async (path) => (await import('./open.js')).openMdf(path),
};
