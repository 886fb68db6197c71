import { quote } from '../../../core/errors.js';
import { DATE_ORDERS, type DateOrder } from '../options.js';
import { OpenQuestion } from '../questions.js';
import type { StampForm } from '../table.js';
import { readDate, type WrittenTime } from './calendar.js';

/** The dates of a column. Which order they are in is known only once all have been seen. */
export class Stamps {
  /** Each date holds from its row until the next one's. */
  private readonly dates: { row: number; date: string }[] = [];

  constructor(private readonly first: WrittenTime) {}

  get form(): StampForm {
    return { dated: this.first.date !== '', shape: this.first.shape, zoned: this.first.zoned };
  }

  /** Says whether the time is written like the first. */
  add(row: number, { date, shape, zoned }: WrittenTime): boolean {
    if (date !== '' && date !== this.dates.at(-1)?.date) this.dates.push({ row, date });
    // A spreadsheet leaves out the time at midnight.
    const alike = date === '' ? shape === this.first.shape : true;
    return alike && zoned === this.first.zoned && (date === '') === (this.first.date === '');
  }

  /** Adds each row's date to its clock time, in place. */
  addDates(clocks: Float64Array, given: DateOrder | undefined, refuse: (row: number, problem: string) => Error): void {
    const dates = this.dates.filter(({ row }) => row < clocks.length).map((one) => ({ ...one, ...readDate(one.date) }));
    let orders: readonly DateOrder[] = given ? [given] : DATE_ORDERS;
    for (const one of dates) {
      orders = orders.filter((order) => one[order] !== undefined);
      if (orders.length > 0) continue;
      const problem = given
        ? `is no date under --date-order ${given}; correct one or the other`
        : 'has day and month in another order than the dates above; write them all alike';
      throw refuse(one.row, `${quote(one.date)} ${problem}`);
    }
    const open = dates.find((one) => orders.some((order) => one[order] !== one[orders[0]]));
    if (open) {
      const ways = orders.map((order) => `${order} for ${new Date((open[order] ?? 0) / 1000).toJSON().slice(0, 10)}`);
      const problem = `the date ${quote(open.date)} is ambiguous; give --date-order ${ways.join(', or ')}`;
      throw new OpenQuestion(refuse(open.row, problem), { perhaps: { dateOrder: orders[0] } });
    }
    for (const [k, one] of dates.entries()) {
      const day = one[orders[0]] ?? Number.NaN;
      for (let row = one.row, end = dates[k + 1]?.row ?? clocks.length; row < end; row++) clocks[row] += day;
    }
  }
}
