import { h } from '../dom.js';

/** A text area with its lines numbered. */
export function lineEditor(label: string, changed: () => void) {
  const numbers = h('pre', { 'aria-hidden': 'true' });
  const area = h('textarea', { 'aria-label': label, wrap: 'off', spellcheck: 'false', autocapitalize: 'off' });
  const edited = () => {
    const lines = area.value.split('\n');
    numbers.textContent = lines.map((_, i) => i + 1).join('\n');
    area.rows = lines.length + 1;
    changed();
  };
  area.addEventListener('input', edited);
  return {
    element: h('div', { class: 'line-editor' }, h('div', null, numbers, area)),
    text: () => area.value,
    set(text: string): void {
      area.value = text;
      edited();
    },
    goTo(line: number): void {
      const lines = area.value.split('\n');
      const start = lines.slice(0, line - 1).reduce((sum, { length }) => sum + length + 1, 0);
      area.setSelectionRange(start, start + (lines[line - 1]?.length ?? 0));
      area.focus({ preventScroll: true });
      const frame = area.closest('.line-editor');
      frame?.scrollTo(0, (numbers.scrollHeight * (line - 4)) / (lines.length + 1));
      frame?.scrollIntoView({ block: 'nearest' });
    },
  };
}
