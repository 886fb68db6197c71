import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** The programs that tests use, each with its Debian package. */
export const PACKAGES = {
  mosquitto: 'mosquitto',
  influxd: 'influxdb',
  pdftotext: 'poppler-utils',
  qpdf: 'qpdf',
  openssl: 'openssl',
  zsh: 'zsh',
  fish: 'fish',
  socat: 'socat',
  'arduino-builder': 'arduino-builder',
  'avr-gcc': 'gcc-avr',
  unzip: 'unzip',
  chromium: 'chromium',
  'victoria-metrics': 'victoria-metrics',
  mosquitto_pub: 'mosquitto-clients',
};
export type Program = keyof typeof PACKAGES;

// Debian puts mosquitto in /usr/sbin, which is not on an ordinary user's PATH.
export const findProgram = (program: Program): string | undefined =>
  [...(process.env.PATH ?? '').split(delimiter), '/usr/sbin', '/usr/local/sbin']
    .map((folder) => join(folder, program))
    .find((path) => existsSync(path));

/** For `test.skipIf(lacks('mosquitto'))`. */
export const lacks = (...programs: Program[]): boolean => programs.some((program) => !findProgram(program));

/** A file of the reference data that may lie beside the checkout. */
export const sharedPath = (path: string): string => fileURLToPath(new URL(`../../../shared/${path}`, import.meta.url));
export const lacksShared = !existsSync(sharedPath('data'));
