import type { Remark, Verification } from '../../lab/verify/audit.js';
import { coloured } from '../colour.js';

const MOST_DETAILS = 25;

const count = (n: number, one: string, many = `${one}s`) => `${n} ${n === 1 ? one : many}`;

/** Text from the evidence must not pass for a line of the report. */
const oneLine = (text: string) => text.replace(/\s*\n\s*/g, ' ');

const remarkLines = ({ subject, message, details }: Remark): string[] => [
  `${subject}: ${message}`,
  ...details.slice(0, MOST_DETAILS).map((detail) => `    ${detail}`),
  ...(details.length > MOST_DETAILS ? ['    and more; --json lists them'] : []),
];

function headline({
  verified,
  problems,
  withdrawn,
  standing,
  pinned,
  pages_pinned,
  kind,
  head,
  target,
  cited_files,
}: Verification): string {
  if (problems.some(({ area }) => area !== 'standing'))
    return `NOT VERIFIED: ${target} has ${count(problems.length, 'problem')}.`;
  if (withdrawn.length > 0)
    return `${verified ? 'Verified' : 'Genuine'}, but ${kind === 'bundle' ? 'PART OF IT ' : 'IT '}NO LONGER STANDS: ${target}`;
  if (!verified) return `${standing === 'draft' ? 'NOT IN FORCE' : 'NOT KNOWN TO BE IN FORCE'}: ${target}`;
  if (kind === 'pdf' && !head)
    return `Verified by itself only, ${cited_files ? 'without the data that it cites, ' : ''}with no archive${pages_pinned ? '' : ' and no proof of who made it'}: ${target}`;
  if (kind === 'pdf' && standing === 'in-force-at-export') return `Verified, as of the bundle's export: ${target}`;
  return `Verified${standing === 'draft' && pinned && !pages_pinned ? ', but no pin shows who made this draft' : ''}: ${target}`;
}

export function verificationText(verification: Verification): string {
  const { checked, keys, pinned, head, problems, method_differences, withdrawn, facts, not_proved } = verification;
  const amounts: [number, string, string?][] = [
    [checked.entries, 'ledger entry', 'ledger entries'],
    [checked.revisions, 'revision'],
    [checked.files, 'sealed file'],
    [checked.recomputed, 'recomputed result'],
    [checked.documents, 'PDF'],
    [checked.influx_samples, 'sample against InfluxDB', 'samples against InfluxDB'],
  ];
  const sections: [string, readonly string[]][] = [
    ['Problems', problems.flatMap(remarkLines)],
    ['Withdrawn', withdrawn],
    ['Another method gives other numbers; this is not tampering', method_differences.flatMap(remarkLines)],
    [
      'Checked',
      [
        amounts.flatMap((amount) => (amount[0] > 0 ? count(...amount) : [])).join(', ') || 'nothing',
        ...keys.map((key) => `Ledger key ${key}${pinned ? ' (pinned, or vouched for by a pin)' : ''}`),
        ...(head ? [`Head: entry ${head.sequence}, ${head.hash}`] : []),
        ...facts,
      ],
    ],
    ['Not proved', not_proved],
  ];
  const shown = sections.filter(([, lines]) => lines.length > 0);
  const blocks = shown.map(([title, lines]) => [title, ...lines.map((line) => `  ${oneLine(line)}`)].join('\n'));
  const colour = verification.verified ? (withdrawn.length > 0 ? 'yellow' : undefined) : 'red';
  return [coloured(headline(verification), colour), ...blocks].join('\n\n');
}
