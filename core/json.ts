/** A long list is written so many items at a time. */
const BATCH = 25;

const [OPENING, CLOSING, LIST_CLOSING] = ['{\n', '\n}', '\n  ]'];

/** One member, indented as it is within its object. Empty for one that JSON leaves out. */
const memberOf = (key: string, value: unknown): string =>
  JSON.stringify({ [key]: value }, null, 2).slice(OPENING.length, -CLOSING.length);

function* piecesOfMember(key: string, value: unknown): Generator<string> {
  if (!Array.isArray(value) || value.length <= BATCH) {
    const whole = memberOf(key, value);
    if (whole !== '') yield whole;
    return;
  }
  const heading = `  ${JSON.stringify(key)}: [`;
  for (let first = 0; first < value.length; first += BATCH) {
    const items = memberOf(key, value.slice(first, first + BATCH)).slice(heading.length, -LIST_CLOSING.length);
    yield (first === 0 ? heading : ',') + items;
  }
  yield LIST_CLOSING;
}

/**
 * The text of `JSON.stringify(value, null, 2)` and a line end, in pieces. As one string, the result of thousands of
 * events would be in memory three times over.
 */
export function* jsonPieces(value: unknown): Generator<string> {
  if (!value || Object.getPrototypeOf(value) !== Object.prototype || Object.hasOwn(value, 'toJSON')) {
    yield `${JSON.stringify(value, null, 2)}\n`;
    return;
  }
  let members = 0;
  for (const [key, member] of Object.entries(value)) {
    let begun = false;
    for (const piece of piecesOfMember(key, member)) {
      yield begun ? piece : (members++ === 0 ? OPENING : ',\n') + piece;
      begun = true;
    }
  }
  yield members === 0 ? '{}\n' : `${CLOSING}\n`;
}
