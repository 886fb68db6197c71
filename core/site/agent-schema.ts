import { z } from 'zod';
import { BENCH_NAME } from '../bench/bench.js';
import { count, word } from '../schema.js';

export const SIMULATOR = 'simulator';

/** A file would be played again at every start, and `serve` has no pipe to read. */
const SOURCE = /^(simulator|(serial|modbus|modbus-rtu):\P{Cc}{1,200})$/u;

export const agentSchema = z.strictObject({
  bench: word.refine((name) => BENCH_NAME.test(name), "must be a bench's name, not its file"),
  source: word.refine(
    (source) => SOURCE.test(source),
    'must be simulator, serial:DEVICE, modbus:HOST:PORT or modbus-rtu:DEVICE',
  ),
  name: word.optional(),
  baud: count.refine((baud) => baud >= 50 && baud <= 12_000_000, 'must be from 50 to 12000000').optional(),
  map: z.array(word).optional(),
});

/** An agent that `serve` runs itself. Its keys are the flags of `agent`. */
export type SiteAgent = z.infer<typeof agentSchema>;

const kindOf = ({ source }: SiteAgent): string => source.split(':')[0];
/** The serial port that it reads, if any. */
export const portOf = ({ source }: Pick<SiteAgent, 'source'>) => /^(?:serial|modbus-rtu):(.*)/.exec(source)?.[1];

function clashOf(agent: SiteAgent, other: SiteAgent): string | undefined {
  if (portOf(agent) !== undefined && portOf(agent) === portOf(other)) {
    return `${portOf(agent)} is read for bench ${other.bench} already, and a port has one reader`;
  }
  if (agent.bench !== other.bench) return undefined;
  if ([agent.source, other.source].includes(SIMULATOR)) return `a simulator must be the only agent of ${agent.bench}`;
  const same = (agent.name ?? kindOf(agent)) === (other.name ?? kindOf(other));
  return same ? `${agent.bench} has two agents of one kind; give each a name` : undefined;
}

export const agentsSchema = z.array(agentSchema).superRefine((agents, context) => {
  for (const [i, agent] of agents.entries()) {
    const [message] = agents.slice(0, i).flatMap((other) => clashOf(agent, other) ?? []);
    if (message) context.addIssue({ code: 'custom', path: [i], message });
  }
});
