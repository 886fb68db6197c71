import type { Archive } from '../../archive/runs/runs.js';
import { InputError } from '../../core/errors.js';
import { renderLongTestReport } from '../../reports/parts/report.js';
import { DEMO_OPERATOR } from '../../reports/wording/demo.js';
import {
  changedRuns,
  checkNoneAdded,
  entriesOf,
  ledgerAttachment,
  provenanceOf,
  type Subject,
} from '../documents/documents.js';
import { jsonAttachment, manifestsAttachment } from '../documents/options.js';
import { printedRemark } from '../remarks/read.js';
import { readLongTest } from './long-test.js';

export const TEST_FILE = 'test.json';

/** The report over all the parts of a long test. */
export function longTestSubject(archive: Archive, id: string, test = readLongTest(archive, id)): Subject {
  const names = test.parts.map(({ run }) => run);
  const runs = test.parts.flatMap(({ run, outcome }) => (outcome !== null && archive.get(run)) || []);
  const remarks = archive.history().remarksFor({ runs: names });
  const areReported = (others: readonly string[]) => others.join() === names.join();
  return {
    name: id,
    test: id,
    runs,
    remarks,
    certificates: () => archive.certificatesOf({ test: id }),
    checkIssuable() {
      const history = archive.history();
      const refusal = (why: string) => new InputError(`${id} cannot be issued: ${why}`);
      const [voided] = names.flatMap((name) => history.voidOf(name) ?? []);
      const lost = test.parts.find(({ outcome }) => outcome === null);
      if (voided) throw refusal(`its part ${voided.run} is void (${voided.reason})`);
      if (lost) throw refusal(`its part ${lost.run} cannot be read; restore its folder from a backup`);
      if (!test.finished) throw refusal('its last part is not sealed; end the run with "run stop"');
      if (!areReported(history.partsOf(id).map(({ run }) => run)))
        throw refusal('a part has just been revised; check it, and issue again');
      checkNoneAdded(archive, this);
    },
    isUpToDate: (issued) => areReported(issued.runs),
    changesSince: (earlier) => changedRuns(earlier.runs, names),
    render: (options, head) =>
      renderLongTestReport(
        { test, details: runs.map((run) => archive.folderOf(run).details()) },
        {
          ...options,
          demo: options.demo || runs.every(({ operator }) => operator === DEMO_OPERATOR),
          voided: test.voided ?? undefined,
          provenance: provenanceOf(head),
          remarks: remarks.map((remark) => printedRemark(archive.data, remark, archive.history().runOf(remark))),
          attachments: [
            jsonAttachment(TEST_FILE, test),
            manifestsAttachment(runs.map((run) => ({ folder: archive.folderOf(run) }))),
            ledgerAttachment([...entriesOf(archive, remarks), head]),
          ],
        },
      ),
  };
}
