import { RIGS } from '../../analysis/rigs/index.js';
import { procedureOf } from '../../analysis/windows/definitions.js';
import { type Bench, roleOf, sensorsBehind } from '../../core/bench/bench.js';
import { type Diagnosis, problem, warning } from './diagnosis.js';

/** For each need that these channels leave unmet, the procedures that have it. */
function unmet(bench: Bench, channels: ReadonlySet<string>): Map<string, string[]> {
  const rig = RIGS.get(bench.rig);
  const computed = [...bench.computed.keys()].filter((name) =>
    sensorsBehind(bench, name).every((sensor) => channels.has(sensor)),
  );
  const served = new Set([...channels, ...computed].flatMap((name) => [name, roleOf(bench, name)]));
  const found = new Map<string, string[]>();
  for (const [name, { requirements, metrics }] of bench.procedures) {
    const limitsPressure = requirements.some(({ metric }) => metric.endsWith('delta_p') && !metrics.has(metric));
    const needs = [...(rig ? procedureOf(bench, rig, name).needs : []), ...(limitsPressure ? [['pressure_in']] : [])];
    const lacking = needs.filter((any) => !any.some((one) => served.has(one))).map((any) => any.join(' or '));
    for (const need of new Set(lacking)) found.set(need, [...(found.get(need) ?? []), name]);
  }
  return found;
}

/** Whether the bench has the channels that its procedures need: by its file, and by what its sources are `sending`. */
export function checkProcedures(bench: Bench, sending: ReadonlySet<string> = new Set()): Diagnosis[] {
  const subject = `${bench.name}: procedures`;
  const declared = [...bench.channels.keys(), ...(bench.topics ?? []).map(({ channel }) => channel)];
  // A bench that declares nothing takes whatever standard channels it is given.
  const absent = declared.length > 0 ? unmet(bench, new Set([...declared, ...sending])) : new Map<string, string[]>();
  const unsent = sending.size > 0 ? [...unmet(bench, sending)].filter(([need]) => !absent.has(need)) : [];
  const noneServed = new Set(unsent.flatMap(([, names]) => names)).size === bench.procedures.size;
  const cannot = (need: string, names: string[]) => `no run of ${names.join(', ')} can pass without ${need}`;
  return [
    ...[...absent].map(([need, names]) =>
      problem(subject, `${cannot(need, names)}; add it under channels, or give a channel that role`),
    ),
    ...unsent.map(([need, names]) =>
      (noneServed ? problem : warning)(subject, `${cannot(need, names)}, which no source is sending`),
    ),
  ];
}
