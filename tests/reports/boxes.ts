const overlap = (a, b) =>
  Math.min(a.right, b.right) - Math.max(a.left, b.left) > 0.5 &&
  Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 0.5;

/** Of `readPdf(...).words()` on A4, those in a margin or over another. */
export const misplacedWords = (pages) =>
  pages.flatMap((boxes) =>
    boxes.filter((a) => a.left < 48 || a.right > 547 || a.bottom > 820 || boxes.some((b) => a !== b && overlap(a, b))),
  );
