/** LabVIEW measurement files: a header, then segments that may each have a header of their own. */
import { quote } from '../../../core/errors.js';
import { parseNumber } from '../cells.js';
import { type Series, SeriesSet } from '../series.js';
import { errorAt, type FileFormat } from '../table.js';
import { eachLine, startOfText } from '../text.js';
import { parseWrittenTime, readDate } from '../time/calendar.js';

interface LvmChannel {
  readonly series: Series;
  readonly column: number;
  /** Where its times are; undefined if they are counted from `x0` in steps of `step`. */
  readonly timeColumn: number | undefined;
  readonly x0: number;
  readonly step: number;
  /** The segment's date and time, in microseconds by the local clock. */
  readonly began: number;
}

interface Progress {
  readonly firstX: number;
  readonly firstBegan: number;
  lastX: number;
  shift: number;
  channel: LvmChannel;
}

const numberIn = (cell: string | undefined): number => parseNumber(cell ?? '')?.value ?? Number.NaN;

class LvmReader {
  readonly set: SeriesSet;
  start: string | undefined;
  private readonly header = new Map<string, string[]>();
  private readonly progress = new Map<Series, Progress>();
  private channels: LvmChannel[] = [];
  private place: 'header' | 'names' | 'data' = 'header';
  private special = false;
  private row = 0;

  constructor(
    private readonly path: string,
    private readonly separator: string,
  ) {
    this.set = new SeriesSet(path);
  }

  read(text: string, line: number, ended: boolean): void {
    const cells = text.split(this.separator).map((cell) => cell.trim());
    const [key] = cells;
    if (/^\*\*\*(Start|End)_Special/.test(key)) this.special = key.includes('Start');
    else if (this.special || cells.every((cell) => cell === '')) return;
    else if (key.startsWith('***End_of_Header')) this.place = this.header.has('Channels') ? 'names' : 'header';
    else if (key === 'X_Value') this.beginSegment(cells, line);
    else if (this.place === 'data' && !ended) this.set.noteCut(line);
    else if (this.place === 'data' && !/^(Channels|Notes|Test_\w+|UUT_\S+)$/.test(key)) this.readRow(cells, line);
    else if (this.place === 'names')
      throw errorAt(this.path, line, null, 'the X_Value row of names is missing; restore it');
    else {
      this.place = 'header';
      this.header.set(key, cells);
    }
  }

  private beginSegment(names: string[], line: number): void {
    const mode = this.header.get('X_Columns')?.[1] ?? 'One';
    const end = names.findLastIndex((name) => name !== '' && name !== 'Comment');
    this.channels = names.slice(0, end + 1).flatMap((header, column) => {
      if (header === 'X_Value') return [];
      const field = (name: string) => this.header.get(name)?.[column] || undefined;
      const dimension = field('X_Dimension') ?? 'Time';
      if (!/^(time|tiempo|zeit|temps)$/i.test(dimension)) {
        throw errorAt(this.path, line, null, `${quote(header)} is against ${quote(dimension)}; export it against time`);
      }
      const stamp = `${field('Date')} ${field('Time')}`;
      const written = parseWrittenTime(stamp);
      if (written) this.start ??= stamp;
      const unit = field('Y_Unit_Label');
      return {
        series: this.set.find(`${column} ${header} ${unit}`, () => ({ header, unit })),
        column,
        timeColumn: mode === 'No' ? undefined : names.lastIndexOf('X_Value', column),
        x0: numberIn(field('X0') ?? '0'),
        step: numberIn(field('Delta_X')),
        began: written ? (readDate(written.date).ymd ?? Number.NaN) + written.clock : Number.NaN,
      };
    });
    this.place = 'data';
    this.row = 0;
  }

  private readRow(cells: string[], line: number): void {
    for (const channel of this.channels) {
      const cell = cells[channel.column];
      if (!cell) continue;
      const { timeColumn, x0, step } = channel;
      const x = timeColumn === undefined ? x0 + this.row * step : numberIn(cells[timeColumn]);
      const time = x + this.shiftOf(channel, x);
      if (Number.isNaN(time))
        throw errorAt(this.path, line, null, 'the row has no time; check its X_Value, or Delta_X');
      this.set.add(channel.series, time, cell, line);
    }
    this.row++;
  }

  /** A segment's times either carry on from the last, or start again from the date and time in its own header. */
  private shiftOf(channel: LvmChannel, x: number): number {
    let progress = this.progress.get(channel.series);
    if (!progress) {
      const [first] = this.progress.values();
      // A channel that first comes in a later segment is placed as if it had started again.
      const late = first !== undefined && !this.channels.includes(first.channel) && x <= first.lastX;
      const firstBegan = late ? first.firstBegan : channel.began;
      progress = { firstX: x, firstBegan, lastX: x, shift: late ? (channel.began - firstBegan) / 1e6 : 0, channel };
      this.progress.set(channel.series, progress);
    } else if (progress.channel !== channel && x <= progress.lastX) {
      progress.shift = (channel.began - progress.firstBegan) / 1e6 + progress.firstX - x;
    }
    progress.channel = channel;
    progress.lastX = x;
    return progress.shift;
  }
}

export const lvm: FileFormat = {
  recognises: (head) => startOfText(head).startsWith('LabVIEW Measurement'),
  async open(path, head) {
    const reader = new LvmReader(path, /^Separator(.)/m.exec(startOfText(head))?.[1] ?? '\t');
    await eachLine(path, head, (text, line, ended) => reader.read(text, line, ended));
    return {
      path,
      format: 'LabVIEW measurement file',
      headerLine: null,
      start: reader.start,
      ...reader.set.table('s'),
    };
  },
};
