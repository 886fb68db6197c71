import { analyse, planOf, plotsOf } from '../analysis/index.js';
import type { Site } from '../core/site.js';
import { exampleSettings, simulate } from '../fixtures/simulators/index.js';
import { renderCertificate } from '../reports/certificate.js';
import { prepareKeyPair } from '../reports/signing/self-signed.js';
import { loadBench } from './benches.js';
import { documentOptionsFor } from './document-options.js';

/** Draws a simulated run's certificate and stores nothing: fonts are then parsed, and the code compiled. */
export async function rehearse(site: Site): Promise<void> {
  const options = await documentOptionsFor(site, {}, { keepKey: false });
  if (options.signer?.kind === 'one-off') prepareKeyPair();
  const bench = loadBench('brake-dynamometer');
  const details = { procedure: 'stop', settings: exampleSettings(bench, 'stop') };
  const { procedure, setup } = planOf(bench, details.procedure, details.settings);
  const recording = simulate({ bench, procedure, setup, seed: 1 });
  const result = analyse(recording, bench, details);
  await renderCertificate({ ...options, result, plots: plotsOf(recording, bench, result) });
}
