import type { Issue, Remarked } from '../../archive/ledger/history.js';
import { filesOfRemark } from '../../archive/remark-files.js';
import { sha256 } from '../../archive/storage/durable-files.js';
import type { Audit } from './audit.js';
import type { Evidence } from './evidence.js';
import { historyOf, whenAndWho } from './standing.js';

const kindOf = ({ photo }: Remarked) => (photo ? 'photograph' : 'remark');

/** The files of the photographs and remarks on these runs and this campaign or, with none named, of all. */
export function checkRemarks(
  audit: Audit,
  evidence: Evidence,
  only?: { runs: readonly string[]; campaign?: string },
): void {
  const history = historyOf(evidence);
  const remarks = only ? history.remarksFor(only) : history.remarks;
  for (const remark of remarks) {
    for (const { path, sha256: hash } of filesOfRemark(remark)) {
      audit.checked.files++;
      audit.attempt('file', path, 'cannot be read', () => {
        const [content, added] = [evidence.read(path), `ledger entry ${remark.sequence} added that ${kindOf(remark)}`];
        if (!content) audit.problem('file', path, `is missing, though ${added}`);
        else if (sha256(content) !== hash) audit.problem('file', path, `has changed since ${added}`);
      });
    }
  }
  const photos = remarks.filter(({ photo }) => photo).length;
  if (remarks.length > 0) audit.facts.add(`Photographs: ${photos}. Remarks: ${remarks.length - photos}.`);
  if (photos > 0) audit.notProved.add('When a photograph was taken, or of what: the ledger shows when it was added.');
}

export function tellLaterRemarks(audit: Audit, evidence: Evidence, issue: Issue): void {
  for (const late of historyOf(evidence).remarksAfter(issue)) {
    audit.facts.add(
      `${issue.certificate} was issued before a ${kindOf(late)} was added to ${late.run ?? 'its campaign'}, ${whenAndWho(late)} ` +
        `(ledger entry ${late.sequence}), and does not show it.`,
    );
  }
}
