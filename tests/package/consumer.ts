// A user's program. scripts/check-package.sh compiles it against the installed package alone, and runs it.
import * as library from 'benchcert';
import { analyse, analyseFile, InputError, loadBench, planOf, plotsOf, type Result, readRecording } from 'benchcert';

function check(holds: boolean, what: string): void {
  if (!holds) throw new Error(`not true: ${what}`);
}

const FIXTURES = 'node_modules/benchcert/fixtures';
const SURFACE =
  'InputError analyse analyseFile loadBench openLab parseBench planOf plotsOf readRecording renderCertificate';
check(Object.keys(library).join(' ') === SURFACE, `the library exports ${SURFACE}`);

const bench = loadBench(`${FIXTURES}/examples/winch.yaml`);
check(Math.abs(planOf(bench).predictions.braking_distance.value - 0.24) < 1e-9, 'the plan predicts 24 cm');

const { recording } = await readRecording(`${FIXTURES}/examples/winch-simulated.csv`, { bench });
const result: Result = analyse(recording, bench);
// The simulated winch stops in 227.4 mm, and its limit is 30 cm.
check(Math.abs(result.events[1].metrics.braking_distance.value - 0.2274) < 0.005, 'the stop is measured');
check(result.verdict === 'pass', 'the winch passes');

const { pdf } = await library.renderCertificate({ result, plots: plotsOf(recording, bench, result), language: 'es' });
check(String.fromCharCode(...pdf.subarray(0, 5)) === '%PDF-', 'the certificate is a PDF');

const lifts = await analyseFile(`${FIXTURES}/readings/platform-lift-parallel.csv`, loadBench('platform-lift'), {
  readings: true,
});
check(lifts.result.verdict === 'fail', 'the lift as built is too slow');

const refusal = await readRecording('absent.csv', { bench }).catch((error: unknown) => error);
check(refusal instanceof InputError, 'a missing file is an InputError');

const { runs } = await library.openLab().list({ verdict: 'pass' });
check(runs.length > 0 && runs.every(({ simulated }) => simulated), "the demo's runs are listed");

// @ts-expect-error: were the types lost, this would compile.
result.verdict satisfies number;
