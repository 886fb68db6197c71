import type { FileFormat } from '../../table.js';

/** The file starts with its version, and the offset of its data: the zeros in that are what no text has. */
export const catmanBin: FileFormat = {
  recognises(head) {
    const version = head.length >= 8 ? head.readUInt16LE(0) : 0;
    return version >= 5006 && version <= 5012 && head[5] === 0;
  },
  open: async (path) => (await import('./reader.js')).openCatman(path),
};
