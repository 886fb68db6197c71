/** What InfluxDB exports: Flux's annotated CSV, long or pivoted, and the CSV of `influx -format csv`. */
import { quote } from '../../../core/errors.js';
import { isEmpty, parseNumber, parseStamp, parseSwitch } from '../cells.js';
import { SeriesSet } from '../series.js';
import { errorAt, type FileFormat } from '../table.js';
import { eachLine, startOfText } from '../text.js';
import { EPOCH_RANGE, EPOCH_UNITS } from '../time/time-base.js';
import { Cursor } from './csv/cursor.js';

const FLUX = /^(#(group|datatype|default),.*[\r\n]+)*,?result,table,/;
const INFLUXQL = /^name,(tags,)?time,.*[\r\n]+.*,(\d{10,19}|\d{4}-\d\d-\d\dT[\d:.]+(Z|[+-][\d:]+)),/;
const BOOKKEEPING = new Set(['', 'result', 'table', '_start', '_stop', '_time', 'time', '_field', '_value']);
const MEASUREMENT = ['_measurement', 'name'];

function microseconds(cell: string): number | undefined {
  const stamp = parseStamp(cell);
  if (stamp) return stamp.form === 'zoned' ? stamp.microseconds : undefined;
  const epoch = Number(cell);
  const unit = EPOCH_UNITS.find(([, factor]) => epoch * factor >= EPOCH_RANGE[0] && epoch * factor < EPOCH_RANGE[1]);
  if (!unit) return undefined;
  return unit[0] === 'ns' ? Math.round(epoch / 1000) : Math.round(epoch * Math.round(unit[1] * 1e6));
}

class InfluxReader {
  readonly set: SeriesSet;
  private readonly annotations = new Map<string, string[]>();
  private names: string[] = [];
  /** A row whose quotes are still open. */
  private unread = '';

  constructor(private readonly path: string) {
    this.set = new SeriesSet(path);
  }

  read(text: string, line: number, ended: boolean): void {
    if (!ended) {
      this.set.noteCut(line);
      return;
    }
    const cursor = new Cursor(this.unread + text, ',');
    const cells = cursor.row();
    this.unread = cursor.endedBy === 'quote' ? `${this.unread}${text}\n` : '';
    if (this.unread.length > 1e5) this.end();
    if (this.unread !== '') return;
    if (cells.length === 1 && cells[0] === '') this.annotations.clear();
    else if (cells[0].startsWith('#')) this.annotations.set(cells[0], cells);
    else if (/^(,?result,table,|name,(tags,)?time,|,?error,reference)/.test(text)) this.names = cells;
    else this.readRow(cells, line);
  }

  end(): void {
    if (this.unread !== '') throw errorAt(this.path, null, null, 'a quote is never closed; close or remove it');
  }

  /** With no annotation to say which columns are tags, any text is one: two benches must never be read as one. */
  private isTag(column: number, cell: string): boolean {
    const name = this.names[column];
    if (BOOKKEEPING.has(name)) return false;
    if (MEASUREMENT.includes(name) || name === 'tags' || this.names.includes('_field')) return true;
    const type = this.annotations.get('#datatype')?.[column];
    return type ? type === 'string' : !isEmpty(cell) && !parseNumber(cell) && parseSwitch(cell) === undefined;
  }

  private readRow(written: string[], line: number): void {
    const { names, path, set } = this;
    const defaults = this.annotations.get('#default');
    const cells = written.map((cell, k) => cell || (k > 0 && defaults?.[k]) || '');
    const cell = (...choices: string[]) => cells[names.findIndex((name) => choices.includes(name))] ?? '';
    const refuse = (problem: string) => errorAt(path, line, null, problem);
    if (names.includes('reference') && names.length <= 3) {
      throw refuse(`InfluxDB broke off with the error ${quote(cell('error'))}; export it again`);
    }
    if (cells.length !== names.length) throw refuse(`the row has ${cells.length} of ${names.length} cells; correct it`);
    const time = microseconds(cell('_time', 'time'));
    if (time === undefined) throw refuse('the row has no time; export it again, and keep the time column');

    const isTag = cells.map((value, k) => this.isTag(k, value));
    const tags = cells.flatMap((value, k) => {
      if (!isTag[k] || value === '') return [];
      return names[k] === 'tags' || MEASUREMENT.includes(names[k]) ? value : `${names[k]}=${value}`;
    });
    const series = tags.join(',');
    const add = (field: string, value: string) => {
      // Telegraf and Node-RED call a lone field "value".
      const header = /^_?value$/.test(field) ? cell(...MEASUREMENT) || field : field;
      set.add(
        set.find(`${field}\n${series}`, () => ({ header, series })),
        time,
        value,
        line,
      );
    };
    if (names.includes('_value')) add(cell('_field') || '_value', cell('_value'));
    for (const [k, name] of names.entries()) {
      if (!isTag[k] && !BOOKKEEPING.has(name) && cells[k] !== '') add(name, cells[k]);
    }
  }
}

export const influxCsv: FileFormat = {
  recognises: (head) => [FLUX, INFLUXQL].some((shape) => shape.test(startOfText(head))),
  async open(path, head) {
    const reader = new InfluxReader(path);
    await eachLine(path, head, (text, line, ended) => reader.read(text, line, ended));
    reader.end();
    return { path, format: 'InfluxDB CSV', headerLine: null, ...reader.set.table('µs') };
  },
};
