import { isDeepStrictEqual } from 'node:util';
import { follows } from '../../analysis/parts/links.js';
import type { PartContent } from '../../analysis/parts/whole.js';
import { sha256 } from '../../archive/storage/durable-files.js';
import type { LongTest } from '../../core/parts/long-test.js';
import { enteredPart, toMicroseconds } from '../../core/parts/part.js';
import type { RunDetails } from '../../core/run/run.js';
import { longTestOf } from '../parts/long-test.js';
import type { Audit } from './audit.js';
import type { Seal } from './chain.js';
import type { Evidence } from './evidence.js';
import { historyOf } from './standing.js';

/** A revision's files, each only if it is as it was sealed. */
function soundFiles({ read }: Evidence, { run, manifest_sha256 }: Seal) {
  const sound = (name: string, hash: string | undefined) => {
    const bytes = read(`runs/${run}/${name}`);
    return bytes && sha256(bytes) === hash ? bytes.toString() : undefined;
  };
  const manifest = JSON.parse(sound('manifest.json', manifest_sha256) ?? 'null');
  const text = (name: string) => sound(name, manifest?.sha256[name]);
  const json = (name: string) => JSON.parse(text(name) ?? 'null');
  const details: RunDetails | null = json('details.json');
  return { manifest, text, json, details, timeZeroUs: (): number | undefined => json('recording.json')?.start_us };
}

/** A part must be where the ledger says, and begin exactly where the part before it handed over. */
export function checkPart(audit: Audit, evidence: Evidence, seal: Seal): void {
  if (!seal.part) return;
  const problem = (message: string) => audit.problem('file', seal.run, message);
  audit.attempt('file', seal.run, 'its place in its long test cannot be read', () => {
    const own = soundFiles(evidence, seal);
    // A file that has changed is reported as that.
    if (!own.details) return;
    const { part } = own.details;
    if (!part || !isDeepStrictEqual(enteredPart(part, seal.run), seal.part))
      return problem(`is not the part of ${seal.part?.test} that ledger entry ${seal.sequence} says`);
    if (!part.previous) return;
    const { run, manifest_sha256 } = part.previous;
    if ('contents' in evidence && evidence.list(`runs/${run}`).length === 0)
      return void audit.notProved.add(`That ${seal.run} follows from ${run}, which the bundle does not hold.`);
    const earlier = evidence.chain.seals.get(run);
    if (earlier?.manifest_sha256 !== manifest_sha256) return problem(`follows a ${run} that the ledger does not have`);
    const before = soundFiles(evidence, earlier);
    const [handing, fromUs, toUs] = [before.details?.part, before.timeZeroUs(), own.timeZeroUs()];
    if (!handing || fromUs === undefined) return problem(`follows ${run}, which is missing or has changed`);
    const inStep = toUs === undefined || toUs - fromUs === toMicroseconds(handing.seam?.next_s ?? 0);
    if (!inStep || !follows(part, { part: handing, sealed: part.previous }))
      problem(`does not begin where ${run} handed over`);
  });
}

function contentOf(evidence: Evidence, seal: Seal): PartContent | undefined {
  const { manifest, details, text, json, timeZeroUs } = soundFiles(evidence, seal);
  const [result, benchText] = [json('result.json'), text('bench.yaml')];
  if (!details?.part || !result || benchText === undefined) return undefined;
  const end_s = (manifest.end_us - (timeZeroUs() ?? 0)) / 1e6;
  return { part: details.part, campaign: details.campaign, result, benchText, end_s };
}

/** The test that these revisions of its parts add up to. */
export const longTestIn = (evidence: Evidence, id: string, seals: readonly Seal[]): LongTest | undefined =>
  longTestOf(id, seals, historyOf(evidence), (seal) => contentOf(evidence, seal));

/** Works a report's verdict, counts and worst cycles out again from its parts. */
export function checkLongTestReport(problem: (message: string) => void, evidence: Evidence, stated: LongTest): void {
  const seals = stated.parts.flatMap(({ run }) => evidence.chain.seals.get(run) ?? []);
  const found = longTestIn(evidence, stated.id, seals);
  const told = ({ finished, counts, requirements }: LongTest) => JSON.stringify([finished, counts, requirements]);
  // A part that was voided since withdraws the report, and is told as that.
  const verdictHolds = found?.verdict === stated.verdict || (found?.voided !== null && stated.voided === null);
  if (!found || told(found) !== told(stated) || !verdictHolds)
    problem(`its verdict, counts or worst cycles are not those that the parts of ${stated.id} give`);
}
