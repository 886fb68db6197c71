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
