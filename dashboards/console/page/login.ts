import type { LoginRequest } from '../api.js';
import { ApiError, post } from './client.js';
import { fill, h } from './dom.js';
import { wording } from './preferences.js';
import { errorNotice, field } from './widgets.js';

const words = wording({
  en: {
    title: 'Sign in',
    why: 'This console asks for its token. Whoever runs the server has it.',
    token: 'Token',
    wrong: 'That is not the token. Check it and try again.',
  },
  es: {
    title: 'Iniciar sesión',
    why: 'Esta consola pide su token. Lo tiene quien administra el servidor.',
    token: 'Token',
    wrong: 'Ese no es el token. Compruébelo e inténtelo de nuevo.',
  },
});

/** The server answers the token with a cookie, so the page keeps no secret. */
export function loginView(done: () => void): HTMLElement {
  const token = h('input', { type: 'password', required: true, autocomplete: 'current-password' });
  const problem = h('div');
  const onsubmit = async (event: Event) => {
    event.preventDefault();
    try {
      await post('/api/login', { token: token.value.trim() } satisfies LoginRequest);
      done();
    } catch (error) {
      fill(problem, errorNotice(error instanceof ApiError && error.status === 401 ? words().wrong : error));
      token.select();
    }
  };
  return h(
    'form',
    { class: 'card stack login', onsubmit },
    h('h1', null, words().title),
    h('p', null, words().why),
    field(words().token, token),
    problem,
    h('button', { class: 'primary' }, words().title),
  );
}
