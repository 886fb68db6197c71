import { z } from 'zod';
import { InputError, quote } from '../errors.js';
import { dependent, parsed, text, word } from '../schema.js';
import type { DisplayOptions } from '../wording/display.js';
import { LANGUAGES } from '../wording/language.js';
import type { Laboratory, Signatory } from './laboratory.js';

export const UNIT_SYSTEMS = ['si', 'us'] as const;
export const PAPERS = ['a4', 'letter'] as const;

/** What the site config says of documents. Files are only named here: they are read when a PDF is made. */
export interface DocumentSettings {
  /** Set by the demo, and by no config. */
  readonly demo?: boolean;
  readonly laboratory?: Omit<Laboratory, 'logo'>;
  readonly logoFile?: string;
  /** A pattern for `certificateNumber`. */
  readonly numbering: string;
  readonly signatories: readonly Signatory[];
  readonly display: DisplayOptions;
  readonly paper: (typeof PAPERS)[number];
  readonly pkcs12?: { readonly file: string; readonly passwordFile?: string };
}

const FIELD = /\{(?:year|serial(?::([1-9]))?)\}/g;

/** `LAB-{year}-{serial:4}` gives `LAB-2026-0042`. The year is that of `date` in UTC. */
export const certificateNumber = (pattern: string, serial: number, date: Date): string =>
  pattern.replace(FIELD, (field, digits = '1') =>
    field === '{year}' ? String(date.getUTCFullYear()) : String(serial).padStart(Number(digits), '0'),
  );

function parseNumbering(pattern: string): string {
  const example = 'such as "LAB-{year}-{serial:4}"';
  if (!/^[\p{L}\p{N} ._/-]{0,30}$/u.test(pattern.replace(FIELD, '')) || pattern.length > 60) {
    throw new InputError(
      `${quote(pattern)} may hold {year}, {serial}, {serial:DIGITS} and at most 30 letters, digits, spaces and . _ / -, ${example}`,
    );
  }
  if (!pattern.includes('{serial')) {
    throw new InputError(`${quote(pattern)} would repeat its numbers; put {serial} in it, ${example}`);
  }
  return pattern.trim();
}

const line = parsed((written) => {
  const trimmed = written.trim();
  if (/^\P{Cc}{1,200}$/u.test(trimmed)) return trimmed;
  throw new InputError('must be one line of 1 to 200 characters');
});

const address = z.preprocess(
  (written) => (typeof written === 'string' ? written.trim().split(/\s*\n\s*/) : written),
  z.array(line).max(6, 'must have at most 6 lines'),
);

const signatory = dependent<Signatory>((written) =>
  typeof written === 'string'
    ? line.transform((name) => ({ name }))
    : z.strictObject({ name: line, role: text.optional() }),
);

const anyCase = <const T extends readonly string[]>(values: T) =>
  z.preprocess((written) => (typeof written === 'string' ? written.toLowerCase() : written), z.enum(values));

export const laboratorySchema = z
  .strictObject({
    name: line.optional(),
    address: address.default([]),
    place: line.optional(),
    logo: word.optional(),
    numbering: parsed(parseNumbering).default('C-{serial:5}'),
    signatories: z
      .array(signatory)
      .refine((all) => new Set(all.map(({ name }) => name)).size === all.length, 'names someone twice')
      .default([]),
    language: anyCase(LANGUAGES).default('en'),
    units: anyCase(UNIT_SYSTEMS).optional(),
    paper: anyCase(PAPERS).default('a4'),
    signing: z.strictObject({ pkcs12_file: word, password_file: word.optional() }).optional(),
  })
  .refine(({ name, address, place, logo }) => name || !(address.length || place || logo), {
    path: ['name'],
    message: "is missing; an address, a place or a logo needs the laboratory's name",
  });

export function documentSettingsOf(
  { name, address, place, logo, numbering, signatories, language, units, paper, signing }: LaboratoryKeys,
  locate: (relative: string) => string,
): DocumentSettings {
  return {
    laboratory: name ? { name, address, place } : undefined,
    logoFile: logo && locate(logo),
    numbering,
    signatories,
    display: { language, units: units ?? 'si', ...(units && { converted: true }) },
    paper,
    pkcs12: signing && {
      file: locate(signing.pkcs12_file),
      passwordFile: signing.password_file && locate(signing.password_file),
    },
  };
}

type LaboratoryKeys = z.infer<typeof laboratorySchema>;
