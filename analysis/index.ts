export { analyse, missingChannels } from './analyse.js';
export { planOf, type TestOptions } from './plan.js';
export { analyseToPlot, plotsOf } from './plots/plots.js';
export { analyseReadings, readableMetrics } from './readings.js';
export { parseBench } from './rigs/index.js';
export { METHOD_VERSION } from './verdicts/judge.js';
