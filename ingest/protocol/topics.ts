const topic = (bench: string, ...levels: string[]) => ['benchcert', bench, ...levels].join('/');

export const framesTopic = (bench: string, source: string): string => topic(bench, 'frames', source);
export const receiptsTopic = (bench: string, source: string): string => topic(bench, 'receipts', source);
export const pingsTopic = (bench: string, source: string): string => topic(bench, 'pings', source);
export const clocksTopic = (bench: string, source: string): string => topic(bench, 'clocks', source);
export const requestTopic = (bench: string): string => topic(bench, 'run');
export const replyTopic = (bench: string, id: string): string => topic(bench, 'replies', id);
export const jsonTopic = (bench: string): string => topic(bench, 'json');
export const claimTopic = (bench: string): string => topic(bench, 'recorder');

/** Takes in `run`, `json` and `recorder`, and also their misspellings, which would otherwise pass unnoticed. */
export const shortTopics = (bench: string): string => topic(bench, '+');

const ROOT = 'benchcert/';

/** The bench that a topic is under. Every message passes through here. */
export function benchOfTopic(name: string): string | undefined {
  if (!name.startsWith(ROOT)) return undefined;
  const end = name.indexOf('/', ROOT.length);
  return name.slice(ROOT.length, end < 0 ? undefined : end);
}

/** The same, and the levels after it. */
export const splitTopic = (name: string): { bench?: string; levels: string[] } => ({
  bench: benchOfTopic(name),
  levels: name.split('/').slice(2),
});
