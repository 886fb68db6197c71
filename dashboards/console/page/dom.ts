export type Child = Node | string | number | null | undefined | false | readonly Child[];

/** `true` sets an empty attribute, `false` and null none, and a function under `onclick` and the like listens. */
export type Attributes = Readonly<
  Record<string, string | number | boolean | null | undefined | ((event: Event) => unknown)>
>;

function nodesOf(child: Child): (Node | string)[] {
  if (child === null || child === undefined || child === false) return [];
  if (typeof child !== 'object') return [String(child)];
  return child instanceof Node ? [child] : child.flatMap(nodesOf);
}

/** Replaces what an element holds. Strings become text, never markup. */
export const fill = (element: Element, ...children: Child[]): void => element.replaceChildren(...nodesOf(children));

export function h<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes | null = null,
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes ?? {})) {
    if (typeof value === 'function') element.addEventListener(name.replace(/^on/, ''), value);
    else if (value === true) element.setAttribute(name, '');
    else if (typeof value === 'string' || typeof value === 'number') element.setAttribute(name, String(value));
  }
  fill(element, children);
  return element;
}

/** Writing the same text again would make a screen reader repeat it. */
export function setText(element: Element, text: string): void {
  if (element.textContent !== text) element.textContent = text;
}

/** Redraws an element only when what it shows has changed, so that focus and selection survive polling. */
export function redrawn<State>(element: Element, draw: (state: State) => Child): (state: State) => void {
  let shown: string | undefined;
  return (state) => {
    const next = JSON.stringify([state]);
    if (next !== shown) fill(element, draw(state));
    shown = next;
  };
}
