import { REMARK_LIMITS } from '../../../../core/run/remarks.js';
import { ApiError } from '../client.js';
import { fill, h } from '../dom.js';
import { recall, remember } from '../preferences.js';
import { errorNotice, field } from '../widgets.js';
import { words } from './wording.js';

export interface Draft {
  readonly text: string;
  readonly by: string;
  readonly photo?: File;
}

/** Nothing is sent until the button is pressed, and a refusal keeps what was typed. */
export function remarkForm(send: (draft: Draft) => Promise<void>) {
  const say = words();
  let photo: File | undefined;
  const text = h('textarea', { rows: 2, maxlength: REMARK_LIMITS.text });
  const by = h('input', { maxlength: REMARK_LIMITS.by, value: recall<string>('remark-by') });
  const [preview, problem] = [h('div', { class: 'row' }), h('div')];
  const add = h('button', { type: 'submit', class: 'primary' }, say.add);
  const refuse = (error: unknown) => fill(problem, errorNotice(error));

  function choose(file: File | undefined): void {
    fill(problem);
    fill(preview);
    photo = undefined;
    if (!file) return;
    if (file.size > REMARK_LIMITS.photoBytes) return void refuse(say.tooLarge);
    photo = file;
    const image = h('img', { alt: file.name });
    const reader = new FileReader();
    reader.onload = () => image.setAttribute('src', String(reader.result));
    reader.readAsDataURL(file);
    fill(preview, image, h('button', { type: 'button', onclick: () => choose(undefined) }, say.discard));
  }

  function picker(label: string, capture?: string): HTMLElement[] {
    const input = h('input', { type: 'file', accept: 'image/jpeg,image/png', capture, hidden: true });
    input.addEventListener('change', () => {
      if (input.files?.length) choose(input.files[0]);
      input.value = '';
    });
    return [input, h('button', { type: 'button', class: capture && 'camera', onclick: () => input.click() }, label)];
  }

  async function submit(event: Event): Promise<void> {
    event.preventDefault();
    const draft = { text: text.value.trim(), by: by.value.trim(), photo };
    if (!draft.text && !photo) return refuse(say.empty);
    if (photo && draft.text.length > REMARK_LIMITS.caption) return refuse(say.longCaption);
    remember('remark-by', draft.by);
    element.inert = add.disabled = true;
    try {
      await send(draft);
      text.value = '';
      choose(undefined);
    } catch (error) {
      const status = error instanceof ApiError ? error.status : 0;
      refuse(status === 413 ? say.tooLarge : status === 415 ? say.notPhoto : error);
    } finally {
      element.inert = add.disabled = false;
    }
  }

  const element = h(
    'form',
    { class: 'stack', onsubmit: submit },
    h('div', { class: 'remark-fields' }, field(say.text, text), field(say.by, by)),
    preview,
    h('div', { class: 'row' }, picker(say.camera, 'environment'), picker(say.file), add),
    problem,
    h('small', null, say.limits),
  );
  return { element, isBegun: () => photo !== undefined || text.value.trim() !== '' };
}
