import { InputError, quote } from '../../core/errors.js';

/** What a tutorial starts from. */
export interface Example {
  readonly bench: string;
  /** Under `fixtures/`. */
  readonly benchFile: string;
  /** Under `fixtures/examples/`. Each is copied to the same path in the new site. */
  readonly files: readonly string[];
  /** Under `docs/tutorials/`. */
  readonly page: string;
}

export const EXAMPLES: ReadonlyMap<string, Example> = new Map(
  Object.entries({
    winch: {
      bench: 'winch',
      benchFile: 'examples/winch.yaml',
      files: ['winch-simulated.csv'],
      page: 'file-to-certificate.md',
    },
    arduino: {
      bench: 'press',
      benchFile: 'examples/arduino/press.yaml',
      files: ['arduino/arduino.ino'],
      page: 'arduino-cylinder.md',
    },
    brake: {
      bench: 'brake-dynamometer',
      benchFile: 'benches/brake-dynamometer.yaml',
      files: ['brake-plan.yaml'],
      page: 'brake-campaign.md',
    },
  }),
);

export function exampleNamed(name: string): Example {
  const example = EXAMPLES.get(name);
  if (!example) throw new InputError(`there is no example ${quote(name)}; choose ${[...EXAMPLES.keys()].join(', ')}`);
  return example;
}
