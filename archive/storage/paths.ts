import { realpathSync } from 'node:fs';
import paths, { basename, dirname, join, type PlatformPath, resolve } from 'node:path';

/** Through links, junctions, mapped drives and short names, as far as the path exists. */
function realPath(path: string): string {
  try {
    return realpathSync.native(path);
  } catch {
    return dirname(path) === path ? path : join(realPath(dirname(path)), basename(path));
  }
}

/** `partsWithin`, by spelling alone. */
export function partsBelow(folder: string, path: string, system: PlatformPath = paths): string[] | undefined {
  const way = system.relative(folder, path);
  const parts = way.split(system.sep);
  // On Windows, the way to another drive is an absolute path.
  if (parts[0] === '..' || system.isAbsolute(way)) return undefined;
  return parts.map((part) => part.toLowerCase().replace(/[. ]*(:.*)?$/, ''));
}

/**
 * The names that lead from `folder` to `path`; undefined if that is outside it. They are given as Windows tells names
 * apart: in lower case, and without trailing dots or a `:stream`.
 */
export const partsWithin = (folder: string, path: string): string[] | undefined =>
  partsBelow(realPath(resolve(folder)), realPath(resolve(path))) ?? partsBelow(resolve(folder), resolve(path));
