import { type Document, isSeq } from 'yaml';
import type { SiteAgent } from '../../core/site/agent-schema.js';
import { parseSiteFile, type SiteFile } from '../../core/site/site.js';
import { changedYaml, replaceKeepingPrevious } from './bench-edit.js';
import { readYamlText } from './yaml-text.js';

/** Changes the site config as it now stands on disk. Nothing is written unless it is valid before and after. */
function editSiteFile(path: string, change: (document: Document, file: SiteFile) => void): void {
  const text = readYamlText(path);
  const file = parseSiteFile(text, path);
  const changed = changedYaml(text, (document) => change(document, file));
  parseSiteFile(changed, path);
  if (changed !== text) replaceKeepingPrevious(path, changed);
}

function listUnder(document: Document, key: string) {
  const found = document.get(key);
  if (isSeq(found)) return found;
  const list = document.createNode<unknown[]>([]);
  document.set(key, list);
  return list;
}

/** A config that lists no bench stands for `implied`, which must not be dropped by listing one. */
export const listBench = (path: string, entry: string, implied: readonly string[]): void =>
  editSiteFile(path, (document, { benches }) => {
    const list = listUnder(document, 'benches');
    for (const one of [...(benches.length === 0 ? implied : []), entry]) if (!benches.includes(one)) list.add(one);
  });

/** Puts `agent` in the place of the bench's agent that reads `source`. With no such agent it is added. */
export const replaceAgent = (path: string, bench: string, source: string | undefined, agent?: SiteAgent): void =>
  editSiteFile(path, (document, { agents }) => {
    const at = agents.findIndex((one) => one.bench === bench && one.source === source);
    if (at < 0 && !agent) return;
    const { items } = listUnder(document, 'agents');
    const { comment, commentBefore } = (items[at] ?? {}) as { comment?: string; commentBefore?: string };
    const node = agent && Object.assign(document.createNode(agent, { flow: true }), { comment, commentBefore });
    items.splice(at < 0 ? items.length : at, 1, ...(node ? [node] : []));
  });
