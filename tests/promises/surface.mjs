// Uses a release as a program would, and notes the shape of all that comes back.
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import mqtt from 'mqtt';
import { copy, openRelease, until } from './release.mjs';

const isObject = (value) => typeof value === 'object' && value !== null;

function merge(a, b) {
  if (!isObject(a) || !isObject(b)) return a == null ? (b ?? null) : b == null || a === b ? a : null;
  const keys = new Set([...Object.keys(a), ...Object.keys(b)]);
  return Object.fromEntries([...keys].map((key) => [key, merge(a[key], b[key])]));
}

/** Keys and types with no values. A list's items are merged under `[]`, and null stands for any type. */
export function shapeOf(value) {
  if (Array.isArray(value)) return { '[]': value.map(shapeOf).reduce(merge, null) };
  if (!isObject(value)) return value === null ? null : typeof value;
  return Object.fromEntries(Object.entries(value).map(([key, inner]) => [key, shapeOf(inner)]));
}

/** What was recorded and is now gone or changed. Whatever has been added is fine. */
export function missing(recorded, now, path = []) {
  const where = path.join(' › ');
  if (now === undefined) return [`${where} is gone`];
  if (recorded === null || recorded === now) return [];
  if (!isObject(recorded) || !isObject(now)) {
    const [was, is] = [recorded, now].map((value) => (isObject(value) ? 'an object' : value));
    return [`${where} was ${was}, and is ${is}`];
  }
  return Object.keys(recorded).flatMap((key) => missing(recorded[key], now[key], [...path, key]));
}

// A step's text is its name in every release's surface.json, so steps are added and never changed.
const STOP = '--bench brake-dynamometer --set aircraft=t34-mentor --set condition=landing';
const READING = [
  'runs',
  'show R00002',
  'show R00003',
  'compare R00001 R00002',
  'trend braking_distance --bench brake-dynamometer',
  'usage',
  'campaign list',
  'campaign status landings',
  'verify --key data/keys/ledger-public.pem --key signing-certificate.pem',
  'verify bundle.zip',
  'verify bundle.zip --key signing-certificate.pem',
  `predict ${STOP}`,
  'inspect winch.csv --bench winch',
  'analyse winch.csv --bench winch',
  'reanalyse --dry-run',
  'dashboards --out grafana',
  'restore backup --data restored',
  'show R99999',
];
const WRITING = [
  'import winch.csv --bench winch --again --by Engineer',
  'report R00004 --issue Engineer',
  'amend R00004 --specimen Drum --reason Omitted --by Engineer',
  'void R00004 --reason Repeated --by Engineer',
  'campaign start more --plan plan.yaml',
  'campaign note more Inspected --wear Lining=12mm --operator Operator',
  'export R00001 --out exported.zip',
  'backup copied',
];
const GETS = [
  'site',
  'benches',
  'benches/winch',
  'campaigns',
  'campaigns/landings',
  'campaigns/landings/report',
  'campaigns/landings/bundle',
  'runs?bench=brake-dynamometer&limit=5',
  'runs/R00002',
  'runs/R00002/plots?from=1&to=8&width=50',
  'runs/R00002/verify',
  'runs/R00002/certificate',
  'runs/R00002/bundle',
  'runs/R00002/csv',
  'runs/R99999',
  'overlay?runs=R00001,R00002',
  'trends',
  'trends/braking_distance?bench=brake-dynamometer',
];

function libraryOf({ root, manifest }) {
  const list = `const kinds = Object.entries(await import('benchcert')).map(([name, value]) => [name, typeof value]);
    console.log(JSON.stringify(Object.fromEntries(kinds)));`;
  const values = JSON.parse(execFileSync(process.execPath, ['--input-type=module', '-e', list], { cwd: root }));
  const declared = readFileSync(join(root, manifest.exports['.'].types), 'utf8');
  const names = [
    ...[...declared.matchAll(/^export (?:type )?\{([^}]*)\}/gm)].flatMap(
      ([, inner]) => inner.match(/\w+(?=\s*(?:,|$))/g) ?? [],
    ),
    ...[...declared.matchAll(/^export (?:declare )?(?:interface|type|class|const|function) (\w+)/gm)].map(
      ([, name]) => name,
    ),
  ];
  return { values, declared: Object.fromEntries(names.map((name) => [name, true])) };
}

/** Stands in for InfluxDB, and notes the tags and the fields' types of each measurement. */
async function startInflux(measurements) {
  const typeOf = (value) =>
    value.startsWith('"') ? 'string' : /^[tf]/i.test(value) ? 'boolean' : value.endsWith('i') ? 'integer' : 'float';
  const server = createServer(async (request, response) => {
    const body = Buffer.concat(await request.toArray().catch(() => [])).toString();
    for (const line of request.url.startsWith('/write') ? body.split('\n').filter(Boolean) : []) {
      const bare = line.replace(/\\./g, '_').replace(/"[^"]*"/g, '""');
      const [[name, ...tags], fields] = bare.split(' ').map((part) => part.split(','));
      measurements[name] ??= {};
      for (const tag of tags) measurements[name][tag.split('=')[0]] = 'tag';
      for (const [key, value] of fields.map((field) => field.split('='))) measurements[name][key] = typeOf(value);
    }
    if (request.url.startsWith('/query')) response.end('{"results":[{"statement_id":0}]}');
    else response.writeHead(204).end();
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  return { url: `http://127.0.0.1:${server.address().port}`, close: () => server.close().closeAllConnections() };
}

/** Notes each topic with the shape of its JSON, or the magic and version of its bytes. */
async function listenToBroker(url, topics) {
  const client = await mqtt.connectAsync(url, { reconnectPeriod: 0 });
  client.on('error', () => {});
  client.on('message', (topic, payload) => {
    const [root, , kind, id] = topic.split('/');
    const json = payload[0] === 0x7b ? JSON.parse(payload) : undefined;
    const name = [`${root}/BENCH/${kind}${id ? '/ID' : ''}`, json?.action ?? json?.status].filter(Boolean).join(' ');
    // Whether a stop is answered with these depends on timing.
    if (/(waiting|analysing)$/.test(name)) return;
    topics[name] = merge(topics[name], json ? shapeOf(json) : `${payload.subarray(0, 2)} ${payload[2]}`);
  });
  await client.subscribeAsync('benchcert/#');
  return client;
}

/** Notes the server-sent events until the recorder ends. */
async function listenToConsole(url, events) {
  const { body } = await fetch(`${url}api/events?bench=winch`);
  let rest = '';
  for await (const text of body.pipeThrough(new TextDecoderStream())) {
    const blocks = (rest + text).split('\n\n');
    rest = blocks.pop();
    for (const [, name, data] of blocks.map((block) => /^event: (\w+)\ndata: (.*)$/m.exec(block)).filter(Boolean)) {
      // `status` is as GET /status, where it is taken at a known moment.
      events[name] = name === 'status' ? {} : merge(events[name], shapeOf(JSON.parse(data)));
    }
  }
}

async function useRecorder(release, surface, command, cleanUps) {
  const influx = await startInflux(surface.influx);
  cleanUps.push(influx.close);
  await command('refill', '--influx', influx.url);
  const recorder = await release.serve('--influx', influx.url);
  const broker = ['--broker', recorder.broker];
  const client = await listenToBroker(recorder.broker, surface.topics);
  cleanUps.push(() => client.end(true));
  listenToConsole(recorder.url, surface.events).catch(() => {});

  async function call(method, path, body, when = '') {
    const isJson = body && !Buffer.isBuffer(body);
    const reply = await fetch(`${recorder.url}api/${path}`, {
      method,
      body: isJson ? JSON.stringify(body) : body,
      headers: isJson ? { 'content-type': 'application/json' } : {},
    });
    const [type, text] = [reply.headers.get('content-type')?.split(';')[0], await reply.text()];
    const json = type === 'application/json' ? shapeOf(JSON.parse(text)) : undefined;
    const columns = type === 'text/csv' ? text.split(/\r?\n/, 1)[0] : undefined;
    const version = reply.headers.get('benchcert-api');
    surface.api[`${method} ${path}${when}`] = { status: reply.status, version, type, json, columns };
  }

  for (const path of GETS) await call('GET', path);
  const details = { settings: { aircraft: 't34-mentor', condition: 'landing' } };
  await call('POST', 'benches/brake-dynamometer/plan', { procedure: 'stop', ...details });
  await call('POST', 'benches/brake-dynamometer/arm', details);
  await call('POST', 'benches/brake-dynamometer/disarm', {});
  await call('POST', 'analyse?name=winch.csv&bench=winch', readFileSync(join(release.cwd, 'winch.csv')));
  await call('POST', 'runs/R00001/issue', { by: 'Engineer', reason: 'Translated', lang: 'es' });
  await call('POST', 'campaigns/landings/issue', { by: 'Engineer', reason: 'Translated', lang: 'es' });
  await call('POST', 'login', { token: 'none is set' });
  await call('POST', 'logout', {});
  await command(`run arm ${STOP}`, ...broker);
  await command('run disarm --bench brake-dynamometer', ...broker);

  // An agent that stays connected, so that its clock is measured and it is live while the status is taken.
  // It also drains the spool, which closes the run that was left open.
  const agent = release.start('agent --bench winch --source stdin --name daq', ...broker);
  const feed = setInterval(() => agent.write('rope_speed=0 port_a=55 port_b=4 hoist_command=0\n'), 10);
  cleanUps.push(() => clearInterval(feed));
  await until('the event of a sealed run', () => surface.events.run);
  await until('a clock offset in InfluxDB', () => surface.influx.health?.clock_offset_s);
  await command('run start --bench winch --specimen Drum', ...broker);
  await command('run status --bench winch', ...broker);
  await command('doctor --bench winch', ...broker);
  // Its status depends on this machine's disk and load.
  surface.outputs['doctor --bench winch'].status = null;
  await call('GET', 'status');
  await call('GET', 'benches/winch/status');
  await call('POST', 'benches/winch/start', {}, ', with a run open');
  await command('run stop --bench winch', ...broker);
  await call('POST', 'benches/winch/start', { settings: {}, specimen: 'Drum' });
  await call('POST', 'benches/winch/stop', { wait: true });

  await client.publishAsync('benchcert/brake-dynamometer/json', '{"speed": 1}');
  const status = async () => (await fetch(`${recorder.url}api/benches/brake-dynamometer/status`)).text();
  await until("a device's sample", async () => (await status()).includes('"json"'));
  for (const [, route] of recorder.output.stderr.matchAll(/^route: (.*)$/gm)) {
    surface.routes[route.replace(/:\w+/g, ':')] = true;
  }
}

/** The surface of the package at `root`, taken on a copy of what a release stored. */
export async function surfaceOf(root, stored) {
  const release = openRelease(root);
  const cleanUps = [];
  try {
    copy(stored, release.cwd);
    const surface = {
      commands: JSON.parse((await release.run('--list-commands')).stdout),
      library: libraryOf(release),
      ...{ outputs: {}, routes: {}, api: {}, events: {}, topics: {}, influx: {} },
    };
    const command = async (line, ...servers) => {
      const { status, stdout } = await release.run(line, '--json', ...servers);
      surface.outputs[line] = { status, json: stdout ? shapeOf(JSON.parse(stdout)) : undefined };
    };
    for (const line of READING) await command(line);
    // The private keys are not kept. A release that has no such command makes itself a new one.
    await release.run('keys change --reason Unkept --by Engineer');
    for (const line of WRITING) await command(line);
    await useRecorder(release, surface, command, cleanUps);
    return JSON.parse(JSON.stringify(surface));
  } finally {
    for (const cleanUp of cleanUps) cleanUp();
    await release.close();
  }
}
