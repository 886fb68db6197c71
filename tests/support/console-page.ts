import { expect } from 'vitest';
import { eventually } from './servers.js';

/** Waits until the element's text holds `text`. */
export const shows = (locator, text: string | RegExp) =>
  eventually(async () => expect((await locator.allInnerTexts()).join('\n')).toMatch(text));

export const readout = (page, channel: string) => page.locator(`[data-channel="${channel}"] .value`);

export const press = (page, name: string) => page.getByRole('button', { name, exact: true }).click();

/** Presses Tab until the element has the focus, as someone with no mouse must. */
export async function tabTo(locator, key = 'Tab'): Promise<void> {
  await locator.waitFor();
  for (let presses = 0; presses < 40; presses++) {
    if (await locator.evaluate((element) => element === document.activeElement)) return;
    await locator.page().keyboard.press(key);
  }
  throw new Error(`the keyboard does not reach ${locator}`);
}

/** The read-outs, the run button and the verdict are on the screen unscrolled, and the procedure's name fits its selector. */
export async function expectFit(page): Promise<void> {
  const fits = await page.evaluate(() => {
    const select = document.querySelector('.side select');
    const { fontSize, fontFamily } = getComputedStyle(select);
    const pen = Object.assign(document.createElement('canvas').getContext('2d'), {
      font: `${fontSize} ${fontFamily}`,
    });
    const ARROW_AND_PADDING = 40;
    const within = (selector) => {
      const { top, bottom, right } = document.querySelector(selector).getBoundingClientRect();
      return top >= 0 && bottom <= innerHeight && right <= innerWidth;
    };
    return {
      scrolled: scrollY,
      hidden: ['.readouts', '.run-bar', '.verdict-word'].filter((selector) => !within(selector)),
      clipped: [...select.options]
        .map(({ text }) => text)
        .filter((text) => pen.measureText(text).width + ARROW_AND_PADDING > select.clientWidth),
    };
  });
  expect(fits).toEqual({ scrolled: 0, hidden: [], clipped: [] });
}
