import type { FileFormat } from '../../table.js';

export const mat: FileFormat = {
  recognises: (head) => /^MATLAB \d\.\d MAT/.test(head.toString('latin1', 0, 14)),
  open: async (path) => (await import('./open.js')).openMat(path),
};
