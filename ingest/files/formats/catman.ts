/** HBM catman's ASCII export: names, units, some thirty rows about each channel, an empty line, and the data. */
import { parseNumber } from '../cells.js';
import { describeColumn, errorAt, type FileFormat, type Heading } from '../table.js';
import { decodeText, startOfText, streamText } from '../text.js';
import { textTable } from './csv/index.js';

const TIME_CHANNEL = /^(time|zeit|tiempo|temps)\b.*(sample rate|messrate|device|muestreo|\d)/i;

export const catman: FileFormat = {
  recognises: (head) => startOfText(head).startsWith('HBM_CATMAN_DATAFILE'),
  open(path, head, options) {
    const separator = String.fromCharCode(Number(/^SEPARATOR: *(\d+)/m.exec(startOfText(head))?.[1] ?? 9));
    const lines = decodeText(head).split(/\r\n?|\n/, 400);
    const rows = lines.map((line) => line.split(separator).map((cell) => cell.trim()));
    const counts = lines.findIndex((line) => line.startsWith('MAXLINES'));
    const names = lines.findIndex((line, k) => k > counts && line.trim() !== '');
    const data = rows.findIndex((cells, k) => k > names + 1 && lines[k - 1].trim() === '' && parseNumber(cells[0]));
    if (counts < 0 || data < 0) {
      throw errorAt(path, null, null, 'is a catman file with no data after its header; export it again as ASCII');
    }
    const about = (pattern: RegExp) =>
      rows
        .slice(names, data)
        .find(([cell]) => pattern.test(cell))
        ?.map((cell) => cell.replace(pattern, '')) ?? [];
    const steps = about(/^dt *= */);
    const headings = rows[names].map((name, k): Heading => {
      const header = name.replace(/\s*CH=\d+$/, '');
      const unit = rows[names + 1][k] || undefined;
      return {
        number: k + 1,
        header: unit === 's' && TIME_CHANNEL.test(header) ? 'Time' : header,
        unit,
        numeric: true,
      };
    });
    const oneRate = new Set(steps.filter((step) => step !== '')).size === 1;
    const stepMs = parseNumber(/^(\S+) *ms$/.exec(steps[0] ?? '')?.[1] ?? '')?.value;
    const layout = { separator, headings, headerLine: names + 1, dataLine: data + 1, shortestRow: 1, ungrouped: true };
    const table = textTable(path, layout, options, () => streamText(path, head));
    return {
      ...table,
      format: 'catman ASCII',
      start: about(/^T0 *= */)[0],
      rate: oneRate && stepMs ? 1000 / stepMs : undefined,
      read(requests) {
        const used = requests.filter(({ lenient }) => !lenient).map(({ heading }) => heading);
        const other = used.find(({ number }) => steps[number - 1] !== steps[used[0].number - 1]);
        if (!other) return table.read(requests);
        const fix = 'use --map to choose one time column and only the channels at its rate';
        throw errorAt(path, null, other, `it has another sample rate than ${describeColumn(used[0])}; ${fix}`);
      },
    };
  },
};
