import { existsSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

// This file runs from lab/ under the tests and from dist/lab/ once built.
const root = new URL(existsSync(new URL('../package.json', import.meta.url)) ? '../' : '../../', import.meta.url);

/** The path of something that ships with the package, such as `fixtures/benches`. */
export const packagePath = (path: string): string => fileURLToPath(new URL(path, root));

export const VERSION: string = JSON.parse(readFileSync(packagePath('package.json'), 'utf8')).version;

/** As sealed runs and documents name what made them. */
export const SOFTWARE = `benchcert ${VERSION}`;
