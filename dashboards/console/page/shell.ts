import type { DisplayOptions } from '../../../core/wording/display.js';
import type { SiteInfo } from '../api.js';
import { ApiError, get, LOGIN_NEEDED, post } from './client.js';
import { type Child, fill, h } from './dom.js';
import { loginView } from './login.js';
import { display, setDefaultDisplay, setDisplay, useTerms, wording } from './preferences.js';
import { currentLocation, findView, type Route } from './router.js';
import { errorNotice } from './widgets.js';

const words = wording({
  en: {
    pages: { '/': 'Benches', '/runs': 'Runs', '/trends': 'Trends', '/file': 'Analyse a file' },
    skip: 'Skip to the content',
    language: 'Language',
    units: 'Units',
    loading: 'Loading…',
    missing: 'There is no such page',
    failed: 'This page could not be shown',
    retry: 'Try again',
    logout: 'Sign out',
    observes:
      'benchcert only observes. It is not a safety or control system: no button here starts or stops a machine.',
  },
  es: {
    pages: { '/': 'Bancos', '/runs': 'Ensayos', '/trends': 'Tendencias', '/file': 'Analizar un archivo' },
    skip: 'Saltar al contenido',
    language: 'Idioma',
    units: 'Unidades',
    loading: 'Cargando…',
    missing: 'Esta página no existe',
    failed: 'No se pudo mostrar esta página',
    retry: 'Reintentar',
    logout: 'Cerrar sesión',
    observes:
      'benchcert solo observa. No es un sistema de seguridad ni de control: ningún botón de aquí arranca ni detiene una máquina.',
  },
});

/** The link that stands for a path. */
function pageOf(path: string): string {
  const first = path.split('/')[1];
  return ['benches', 'campaigns'].includes(first) ? '/' : first === 'overlay' ? '/runs' : `/${first}`;
}

function switches(redraw: () => void): Child {
  const choice = (name: string, change: Partial<DisplayOptions>, lang?: string) => {
    const id = `choose-${change.language ?? change.units}`;
    const chosen = change.language === display().language || change.units === display().units;
    const onclick = () => {
      setDisplay(change);
      redraw();
      document.getElementById(id)?.focus();
    };
    return h('button', { type: 'button', id, lang, 'aria-pressed': String(chosen), onclick }, name);
  };
  const group = (label: string, ...buttons: Child[]) =>
    h('div', { class: 'switch', role: 'group', 'aria-label': label }, buttons);
  return h(
    'div',
    { class: 'switches' },
    group(words().language, choice('English', { language: 'en' }, 'en'), choice('Español', { language: 'es' }, 'es')),
    group(words().units, choice('SI', { units: 'si' }), choice('US', { units: 'us' })),
  );
}

/** Draws the frame, and in it the view that the address names. */
export function startShell(routes: readonly Route[]): void {
  const [header, main, footer] = [h('header', { class: 'top' }), h('main'), h('footer', { class: 'bottom' })];
  let leaving = new AbortController();
  let needsLogin = false;
  let site: SiteInfo | undefined;

  const focusHeading = () => {
    const heading = main.querySelector('h1') ?? main;
    heading.tabIndex = -1;
    heading.focus({ preventScroll: true });
  };

  function drawFrame(): void {
    const here = pageOf(currentLocation().path);
    const links = Object.entries(words().pages).map(([path, name]) =>
      h('a', { href: `#${path}`, 'aria-current': path === here && 'page' }, name),
    );
    document.documentElement.lang = display().language;
    fill(
      header,
      h('button', { type: 'button', class: 'skip', onclick: focusHeading }, words().skip),
      h('span', { class: 'brand' }, 'benchcert'),
      h('nav', null, links),
      switches(() => void show(false)),
    );
    const onclick = () => post('/api/logout').then(askForToken, (error: unknown) => main.prepend(errorNotice(error)));
    const logout = site?.login && !needsLogin && h('button', { type: 'button', onclick }, words().logout);
    fill(footer, h('p', null, words().observes), logout);
  }

  async function content(signal: AbortSignal): Promise<Child> {
    const again = () => {
      needsLogin = false;
      void show(true);
    };
    if (needsLogin) return loginView(again);
    try {
      if (!site) {
        site = await get<SiteInfo>('/api/site', signal);
        setDefaultDisplay(site);
        drawFrame();
      }
      return (await findView(routes, signal)) ?? h('h1', null, words().missing);
    } catch (error) {
      if (!signal.aborted && !(error instanceof ApiError)) console.error(error);
      const retry = h('p', null, h('button', { type: 'button', onclick: again }, words().retry));
      return h('div', { class: 'stack' }, h('h1', null, words().failed), errorNotice(error), retry);
    }
  }

  async function show(arriving: boolean): Promise<void> {
    leaving.abort();
    leaving = new AbortController();
    const { signal } = leaving;
    useTerms();
    drawFrame();
    // The old view goes at once: nothing updates its numbers any more.
    fill(main, h('p', { class: 'loading muted' }, words().loading));
    const view = await content(signal);
    if (signal.aborted) return;
    fill(main, view);
    document.title = [main.querySelector('h1')?.textContent, 'benchcert'].filter(Boolean).join(' · ');
    if (!arriving) return;
    scrollTo(0, 0);
    focusHeading();
  }

  function askForToken(): void {
    if (needsLogin) return;
    needsLogin = true;
    void show(true);
  }

  fill(document.body, header, main, footer);
  addEventListener('hashchange', () => void show(true));
  addEventListener(LOGIN_NEEDED, askForToken);
  void show(false);
}
