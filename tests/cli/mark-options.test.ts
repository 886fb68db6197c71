import fc from 'fast-check';
import { expect, test } from 'vitest';
import { InputError } from '../../core/errors.js';
import { markFlags } from '../../core/run/mark-text.js';
import { MARKED_KINDS, marksSchema } from '../../core/run/marks.js';
import { type MarkOptions, parseMarks } from '../../lab/input/marks.js';

const SEEDED = { seed: 12, numRuns: 500 };

test('each flag gives its mark, in order of time and once', () => {
  expect(
    parseMarks({
      mark: ['stop@56,5 s..61s', 'Start@ 2', 'start@2.0'],
      exclude: ['speed@-1..0,5'],
      window: ['−3..1e2'],
    }),
  ).toEqual({
    events: [
      { kind: 'start', from_s: 2 },
      { kind: 'stop', from_s: 56.5, to_s: 61 },
    ],
    exclude: [{ channel: 'speed', from_s: -1, to_s: 0.5 }],
    window: { from_s: -3, to_s: 100 },
  });
  expect(parseMarks({})).toBeUndefined();
});

test('a flag replaces the earlier marks of its own sort only', () => {
  const earlier = parseMarks({ mark: ['stop@5', 'stop@20'], window: ['0..30'] });
  expect(markFlags(parseMarks({ mark: ['stop@6'] }, earlier))).toEqual(['--mark stop@6', '--window 0..30']);
});

test.each<[MarkOptions, string]>([
  [{ mark: ['56.5'] }, 'takes one @'],
  [{ mark: ['halt@5'] }, '"halt" is not one of start, stop, snub'],
  [{ mark: ['stop@'] }, 'a time is missing'],
  [{ mark: ['stop@5..'] }, 'a time is missing'],
  [{ mark: ['stop@500ms'] }, '"500ms" is not a time in seconds'],
  [{ mark: ['stop@5-6'] }, 'not a time in seconds'],
  [{ mark: ['stop@1e999'] }, 'not a time in seconds'],
  [{ mark: ['stop@1,250'] }, 'could be 1250 or 1.25'],
  [{ mark: ['stop@6..6'] }, 'must end after it begins'],
  [{ mark: ['stop@0...5'] }, 'two dots'],
  [{ mark: Array(201).fill('stop@1') }, 'limit of 200'],
  [{ exclude: ['speed@5'] }, 'has no end'],
  [{ exclude: ['shaft speed@5..6'] }, "is not a channel's name"],
  [{ window: ['1..2', '3..4'] }, 'given twice'],
])('%j is refused', (options, cause) => {
  expect(() => parseMarks(options)).toThrow(cause);
});

test('hundredths of a second are read however they are written', () => {
  const written = fc
    .tuple(fc.integer({ min: -1e7, max: 1e7 }), fc.constantFrom('.', ','), fc.constantFrom('', 's', ' s'))
    .map(([count, sign, unit]) => ({ seconds: count / 100, text: (count / 100).toFixed(2).replace('.', sign) + unit }));
  fc.assert(
    fc.property(fc.constantFrom(...MARKED_KINDS), written, written, (kind, from, to) => {
      const parse = () => parseMarks({ mark: [`${kind}@${from.text}..${to.text}`] });
      if (from.seconds >= to.seconds) expect(parse).toThrow('must end after');
      else expect(parse()).toEqual({ events: [{ kind, from_s: from.seconds, to_s: to.seconds }] });
    }),
    SEEDED,
  );
});

test('any text is refused, or gives marks that can be stored and that print as flags with the same meaning', () => {
  const piece = fc.constantFrom('..', '.', ',', '-', 'e', 's', ' ', '@', '0', '1', '25', '300');
  const times = fc.oneof(fc.string({ unit: piece, maxLength: 6 }), fc.string(), fc.double().map(String));
  fc.assert(
    fc.property(times, (text) => {
      let marks: ReturnType<typeof parseMarks>;
      try {
        marks = parseMarks({ mark: [`stop@${text}`] });
      } catch (error) {
        expect(error).toBeInstanceOf(InputError);
        return;
      }
      expect(marksSchema.parse(JSON.parse(JSON.stringify(marks)))).toEqual(marks);
      expect(parseMarks({ mark: markFlags(marks).map((flag) => flag.split(' ')[1]) })).toEqual(marks);
    }),
    SEEDED,
  );
});
