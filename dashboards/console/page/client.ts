import { refusalIn } from '../../../core/wording/refusals/index.js';
import type * as Api from '../api.js';
import { display, wording } from './preferences.js';

const words = wording({
  en: { unreachable: 'The server does not answer. Check that benchcert is running, and the network.' },
  es: { unreachable: 'El servidor no responde. Compruebe que benchcert está en marcha, y la red.' },
});

const refusals = wording<Record<Api.ErrorCode, string>>({
  en: {
    'run-open': 'A run is already open on this bench. Stop it before starting another.',
    'no-run': 'No run is open on this bench.',
    standby: 'Another recorder has this bench. Use its console.',
    'too-many-tokens': 'Too many wrong tokens. Try again in a minute.',
  },
  es: {
    'run-open': 'Ya hay un ensayo abierto en este banco. Termínelo antes de iniciar otro.',
    'no-run': 'No hay ningún ensayo abierto en este banco.',
    standby: 'Otro registrador tiene este banco. Use su consola.',
    'too-many-tokens': 'Demasiados tokens incorrectos. Inténtelo de nuevo dentro de un minuto.',
  },
});

/** A problem that the server words in English, as this reader should see it. */
export const inOwnLanguage = (message: string): string => refusalIn(message, display().language);

/** Fired on `window` when the server wants the token. */
export const LOGIN_NEEDED = 'login-needed';

export class ApiError extends Error {
  /** HTTP's, or 0 when there was no answer. */
  readonly status: number;

  constructor(message: string, status: number) {
    super(message);
    this.status = status;
  }
}

/** `fetch`, with a refusal or a silence turned into an ApiError that can be shown. */
export async function request(path: string, init: RequestInit = {}): Promise<Response> {
  const response = await fetch(path, { cache: 'no-store', ...init }).catch((error: unknown) => {
    throw error instanceof DOMException && error.name === 'AbortError' ? error : new ApiError(words().unreachable, 0);
  });
  if (response.ok) return response;
  if (response.status === 401) window.dispatchEvent(new Event(LOGIN_NEEDED));
  const { error, code }: Partial<Api.ApiError> = await response.json().catch(() => ({}));
  throw new ApiError((code && refusals()[code]) ?? inOwnLanguage(error ?? `HTTP ${response.status}`), response.status);
}

export const get = async <Reply>(path: string, signal?: AbortSignal): Promise<Reply> =>
  (await request(path, { signal })).json();

export async function post<Reply>(path: string, body: unknown = {}, signal?: AbortSignal): Promise<Reply> {
  const headers = { 'content-type': 'application/json' };
  return (await request(path, { method: 'POST', headers, body: JSON.stringify(body), signal })).json();
}
