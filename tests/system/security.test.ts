import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, onTestFinished, test } from 'vitest';
import { Link } from '../../ingest/protocol/link.js';
import { checkAccess, MAX_PACKET_BYTES, startBroker } from '../../ingest/recorder/broker.js';
import { makeCertificates } from '../support/certificates.js';
import { startCli } from '../support/cli.js';
import { eventually, freePort, lacks, startMosquitto } from '../support/servers.js';

const [DYNO, PRESS] = ['brake-dynamometer', 'press'];
const passwordOf = (user) => `contraseña-secret-${user}`;

async function connect(broker, ...topics) {
  const [heard, logged] = [[], []];
  const link = new Link({ broker, topics, onMessage: (topic) => heard.push(topic), log: (line) => logged.push(line) });
  onTestFinished(() => link.stop());
  await link.start();
  return { link, heard, logged };
}

/** The ACL is the one in the manual. */
async function securedMosquitto({ path }, more = '') {
  const manual = readFileSync(new URL('../../docs/guides/security.md', import.meta.url), 'utf8');
  writeFileSync(path('acl'), /```acl\n(.*?)```/s.exec(manual)[1]);
  writeFileSync(path('passwords'), ['recorder', DYNO, PRESS].map((user) => `${user}:${passwordOf(user)}\n`).join(''));
  execFileSync('mosquitto_passwd', ['-U', path('passwords')]);
  const { port } = await startMosquitto(`cafile ${path('ca.crt')}\ncertfile ${path('server.crt')}
keyfile ${path('server.key')}\nallow_anonymous false\npassword_file ${path('passwords')}\nacl_file ${path('acl')}\n${more}`);
  return `mqtts://127.0.0.1:${port}`;
}

async function securedEmbedded({ server }, more = '') {
  const benchesOf = { recorder: [DYNO, PRESS], [DYNO]: [DYNO], [PRESS]: [PRESS] };
  const users = Object.entries(benchesOf).map(([name, benches]) => ({ name, password: passwordOf(name), benches }));
  const broker = await startBroker({ port: 0, users, tls: { ...server, ca: more ? server.ca : undefined } });
  onTestFinished(() => broker.stop());
  return broker.url;
}

describe.skipIf(lacks('mosquitto', 'openssl')).each([
  ['Mosquitto', securedMosquitto],
  ['the embedded broker', securedEmbedded],
])('%s with TLS and users', (_, start) => {
  async function setUp(more) {
    const certificates = makeCertificates();
    const url = await start(certificates, more);
    return { certificates, as: (user) => ({ url, user, password: passwordOf(user), tls: certificates.trust }) };
  }

  test('an agent is confined to its bench, and is told so', async () => {
    const { as } = await setUp();
    const recorder = await connect(as('recorder'), `benchcert/${DYNO}/frames/+`, `benchcert/${PRESS}/frames/+`);
    const astray = await connect(as(PRESS), `benchcert/${DYNO}/receipts/a`);
    const own = await connect(as(DYNO), `benchcert/${DYNO}/receipts/a`);
    const press = await connect(as(PRESS), `benchcert/${PRESS}/receipts/a`);
    press.link.publish(`benchcert/${PRESS}/frames/a`, 'x');
    await eventually(() => expect(recorder.heard).toHaveLength(1));
    press.link.publish(`benchcert/${DYNO}/frames/a`, 'x');
    recorder.link.publish(`benchcert/${DYNO}/receipts/a`, 'x');
    await eventually(() =>
      expect(astray.logged.join()).toMatch(/denies user "press" benchcert\/brake-dynamometer\/.*ACL/),
    );
    await eventually(() => expect(own.heard).toEqual([`benchcert/${DYNO}/receipts/a`]));
    expect([recorder.heard, astray.heard]).toEqual([[`benchcert/${PRESS}/frames/a`], []]);
    expect([...recorder.logged, ...own.logged]).toEqual([]);
  });

  test('a denied bench does not stop the others', async () => {
    const { as } = await setUp();
    const { link, heard } = await connect(as('recorder'), `benchcert/${DYNO}/run`, 'benchcert/other/run');
    link.publish(`benchcert/${DYNO}/run`, 'x');
    await eventually(() => expect(heard).toHaveLength(1));
    await eventually(() => expect(link.problem).toMatch(/denies user "recorder" benchcert\/other\//));
  });

  test('each refusal is said plainly, and without the password', async () => {
    const { as, certificates } = await setUp('require_certificate true');
    const good = { ...as(DYNO), tls: certificates.client };
    expect((await connect(good, `benchcert/${DYNO}/run`)).link.ready).toBe(true);
    for (const [changes, words] of [
      [{ password: 'wrong-secret' }, /refused the login of user "brake-dynamometer"/],
      [{ user: undefined, password: undefined }, /wants a user and a password/],
      [{ tls: undefined }, /certificate is not trusted.*ca_file/],
      [{ tls: certificates.trust }, /client certificate/],
    ]) {
      const { link, logged } = await connect({ ...good, ...changes }, `benchcert/${DYNO}/run`);
      await eventually(() => expect(logged.join()).toMatch(words));
      expect([link.ready, /secret/.test(logged.join())]).toEqual([false, false]);
      await link.stop();
    }
  });
});

test.skipIf(lacks('mosquitto', 'openssl')).each(['Mosquitto', 'the embedded broker'])(
  'a run goes from agent to certificate through %s, with secrets in files and the environment',
  async (kind) => {
    const certificates = makeCertificates();
    const { folder: cwd, path } = certificates;
    for (const user of ['recorder', DYNO]) writeFileSync(path(`${user}.password`), `${passwordOf(user)}\r\n`);
    const broker =
      kind === 'Mosquitto'
        ? { url: await securedMosquitto(certificates), user: 'recorder', password_file: 'recorder.password' }
        : {
            embedded_port: await freePort(),
            embedded_tls: { cert_file: 'server.crt', key_file: 'server.key' },
            embedded_users: { [DYNO]: { password_file: `${DYNO}.password`, benches: [DYNO] } },
          };
    const config = { version: 1, benches: [DYNO], broker: { ...broker, ca_file: 'ca.crt' } };
    writeFileSync(path('benchcert.yaml'), JSON.stringify(config));
    const serve = startCli(['serve'], { cwd });
    await serve.waitFor(/Recording/);
    const env = { BENCHCERT_BROKER_USER: DYNO, BENCHCERT_BROKER_PASSWORD: passwordOf(DYNO) };
    const agent = await startCli(['agent', '--bench', DYNO, '--source', 'simulator', '--pace', '0'], { cwd, env })
      .exited;
    expect(agent.status).toBe(0);
    await serve.waitFor(/Certificate: /);
    expect(JSON.stringify([agent, await serve.stop()])).not.toMatch(/secret|denies/);
  },
);

test('the embedded broker leaves loopback only with credentials', async () => {
  // The check opens nothing, so no address but loopback is ever bound here.
  for (const host of ['0.0.0.0', '::', '192.0.2.1', '127.example', '']) {
    expect(() => checkAccess({ host, users: [] })).toThrow(/without credentials.*embedded_users/);
    expect(() => checkAccess({ host, users: [{ name: 'a', password: 'b', benches: [] }] })).not.toThrow();
  }
  // This is 127.0.0.1 in a spelling that the check does not know: it shows that starting makes the check.
  await expect(startBroker({ port: 0, host: '::ffff:127.0.0.1' })).rejects.toThrow(/without credentials/);
});

test('the embedded broker drops a client whose packet is too large, and serves the others', async () => {
  const logged = [];
  const broker = await startBroker({ port: 0, log: (line) => logged.push(line) });
  onTestFinished(() => broker.stop());
  const [listener, large, usual] = await Promise.all(['+', 'x', 'x'].map((topic) => connect(broker.url, topic)));
  large.link.publish('large', Buffer.alloc(MAX_PACKET_BYTES));
  await eventually(() => expect(logged.join()).toMatch(/over the limit/));
  for (const size of [0, 125, 126, 16_381, MAX_PACKET_BYTES - 7]) usual.link.publish('usual', Buffer.alloc(size, 255));
  await eventually(() => expect(listener.heard).toEqual(Array(5).fill('usual')));
});
