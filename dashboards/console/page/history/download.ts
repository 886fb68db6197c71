import { h } from '../dom.js';
import { wording } from '../preferences.js';
import { act } from './parts.js';

const words = wording({
  en: { preparing: 'Preparing the file…', saved: (name: string) => `Sent to your downloads: ${name}` },
  es: { preparing: 'Preparando el archivo…', saved: (name: string) => `Enviado a sus descargas: ${name}` },
});

/** Long enough for a browser that asks where to save. */
const KEPT_MS = 300_000;

function nameOf({ headers }: Response): string | undefined {
  const disposition = headers.get('content-disposition') ?? '';
  const encoded = /filename\*=UTF-8''([^;]+)/i.exec(disposition)?.[1];
  return encoded ? decodeURIComponent(encoded) : /filename="([^"]+)"/.exec(disposition)?.[1];
}

/** A plain link would save a refusal as if it were the file; this shows it in `outcome`. */
export function downloadButton(text: string, outcome: Element, fetchFile: () => Promise<Response>): HTMLElement {
  const save = async () => {
    const response = await fetchFile();
    const [href, download] = [URL.createObjectURL(await response.blob()), nameOf(response) ?? 'benchcert'];
    h('a', { href, download }).click();
    setTimeout(() => URL.revokeObjectURL(href), KEPT_MS);
    return h('p', { class: 'muted' }, words().saved(download));
  };
  const button = h('button', { type: 'button' }, text);
  button.addEventListener('click', () => void act(button, outcome, words().preparing, save));
  return button;
}
