import { writeFile } from 'node:fs/promises';
import { parse } from 'node:path';
import { parseBench } from '../../analysis/index.js';
import { InputError, quote } from '../../core/errors.js';
import type { Site } from '../../core/site/site.js';
import { parseDate } from '../../core/time.js';
import type { AnalyseQuery, AnalyseReply } from '../../dashboards/console/api.js';
import { describeMapping } from '../../ingest/files/index.js';
import { DATE_ORDERS } from '../../ingest/files/options.js';
import { renderCertificate } from '../../reports/certificate.js';
import { fileNameFor } from '../documents/issuing.js';
import { displayFor, documentOptionsFor } from '../documents/options.js';
import { analyseFile } from '../files/analyse-file.js';
import { evidenceOf } from '../files/evidence.js';
import { detailsOf, parseSettings } from '../input/details.js';
import { parseDecimal, parseRate, parseRow } from '../input/file.js';
import type { Notify } from '../notify.js';
import { windowed } from './plot-data.js';

function parseDateOrder(text: string) {
  const order = DATE_ORDERS.find((one) => one === text);
  if (!order) throw new InputError(`date_order ${quote(text)} is not one of ${DATE_ORDERS.join(', ')}`);
  return order;
}

const given = <T>(text: string | undefined, read: (text: string) => T) => (text === undefined ? text : read(text));

async function analysed(file: string, benchText: string, query: AnalyseQuery) {
  const { procedure, specimen, operator, map, sheet, timezone, readings } = query;
  const bench = parseBench(benchText, query.bench);
  const settings = parseSettings(query.set);
  const details = detailsOf(bench, { procedure, specimen, operator }, settings);
  const outcome = await analyseFile(file, bench, {
    ...{ procedure, settings, map, sheet, timezone, readings },
    rate: given(query.rate, parseRate),
    headerRow: given(query.header_row, parseRow),
    dataRow: given(query.data_row, parseRow),
    decimal: given(query.decimal, parseDecimal),
    dateOrder: given(query.date_order, parseDateOrder),
    date: given(query.date, parseDate),
  });
  return { ...outcome, details };
}

/** What `analyse` does, for an uploaded file. Nothing is written to the data folder. */
export const fileJobs = (site: Site, notify?: Notify) => ({
  async analyse(file: string, benchText: string, query: AnalyseQuery): Promise<AnalyseReply> {
    const { result, plots, mapping } = await analysed(file, benchText, query);
    return { result, plots: plots().map((plot) => windowed(plot, query)), mapping: describeMapping(mapping) };
  },

  async analyseToPdf(out: string, file: string, benchText: string, query: AnalyseQuery): Promise<string> {
    const document = await documentOptionsFor(site, query, { keepKey: false });
    const { result, plots, details } = await analysed(file, benchText, query);
    const evidence = await evidenceOf(file, result, displayFor(site, query).language, notify);
    await writeFile(out, (await renderCertificate({ ...document, ...evidence, result, plots: plots(), details })).pdf);
    return fileNameFor(parse(file).name);
  },
});
