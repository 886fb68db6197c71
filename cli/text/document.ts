import type { Delivered } from '../../lab/documents/terms.js';

export function deliveredText({ path, draft, number, authorised_by: by, replaces }: Delivered): string {
  if (draft) return `Draft: ${path}`;
  return `${number}, issued by ${by}${replaces.length > 0 ? ` in place of ${replaces.join(', ')}` : ''}: ${path}`;
}
