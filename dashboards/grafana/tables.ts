import * as table from '@grafana/grafana-foundation-sdk/table';
import type { Language } from '../../core/wording/language.js';
import type { Properties } from './panels.js';
import { DATASOURCE, rows } from './query.js';
import { type Word, word } from './wording.js';

/** A table knows this property, and drops the `custom.hideFrom` that hides a plot's series. */
export const HIDDEN_COLUMN: Properties = [{ id: 'custom.hideFrom.viz', value: true }];

/** Grafana's own least width of 150 px would push the last columns off a laptop's screen. */
const LEAST_WIDTH = 80;

export interface Column {
  readonly name: string;
  /** Absent: the field or tag of that name. */
  readonly select?: string;
  /** Absent: it is hidden, and serves a link. */
  readonly label?: Word;
  /** In pixels. Absent: it shares what the others leave. */
  readonly width?: number;
  readonly properties?: Properties;
}

/** `from` is all of the query that follows its columns. */
export function tableOf(title: Word, columns: readonly Column[], from: string, language: Language) {
  const selected = columns.map(({ name, select }) => (select ? `${select} AS "${name}"` : `"${name}"`));
  const panel = new table.PanelBuilder()
    .title(word(title, language))
    .datasource(DATASOURCE)
    .span(24)
    .minWidth(LEAST_WIDTH)
    .withTarget(rows(`SELECT ${selected.join(', ')} FROM ${from}`));
  for (const { name, label, width, properties = [] } of columns) {
    const heading = label ? [{ id: 'displayName', value: word(label, language) }] : HIDDEN_COLUMN;
    const sized = width ? [{ id: 'custom.width', value: width }] : [];
    panel.overrideByName(name, [...heading, ...sized, ...properties]);
  }
  return panel;
}
