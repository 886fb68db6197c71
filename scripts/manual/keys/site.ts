import { siteSchema } from '../../../core/site/site.js';
import type { Blocks } from '../blocks.js';
import { type Described, described, type Note, type Notes, under } from './described.js';
import { jsonSchemaOf, schemaFile } from './json-schema.js';
import { keyTables } from './key-tables.js';
import { shapeOf } from './shape.js';

const SPECIMEN = { laboratory: { address: 'Street', signatories: ['Name', { name: 'Name' }] } };

const also = (says: string, ...overridden: string[]): Note => ({ says, overridden });

const login = (server: 'BROKER' | 'INFLUX', user: string): Notes => ({
  user: also(user, `BENCHCERT_${server}_USER`),
  password_file: also('A file with the password on one line.', `BENCHCERT_${server}_PASSWORD`),
  ca_file: 'The authority to trust instead of the public ones, in PEM or DER.',
  cert_file: 'A client certificate, in PEM.',
  key_file: 'Its key, in PEM with no passphrase.',
});

const NOTES: Notes = {
  version: "The format's version, `1`.",
  data: also(
    'The data folder. Left out, it is `benchcert-data`, beside the config or in the current folder.',
    '--data',
    'BENCHCERT_DATA',
  ),
  benches: also('The names or files of the benches to record. Left out, all the shipped ones.', '--bench'),
  agents: {
    says: 'The agents that `serve` runs itself, with `bench`, `source`, `name`, `baud` and `map` as the flags of `agent`.',
    brief: true,
  },
  ...under('agents', {
    bench: "The bench's name.",
    source: 'One of `simulator`, `serial:DEVICE`, `modbus:HOST:PORT` and `modbus-rtu:DEVICE`.',
    name: 'Tells apart two sources of one kind on a bench.',
    baud: "The serial line's speed.",
    map: 'A list of `CHANNEL=NAME[:UNIT]`, as `--map` takes them.',
  }),
  laboratory: 'What documents say of the laboratory.',
  ...under('laboratory', {
    name: 'Up to 200 characters. An address, a place or a logo needs it.',
    address: 'Up to 6 lines, as a list or as text.',
    place: 'Where tests are done, if not at that address.',
    logo: 'A PNG or a JPEG of at most 1 MiB and 4000 pixels a side.',
    numbering: 'A pattern with `{serial}` or, padded, `{serial:4}`. `{year}` is the year of issue, in UTC.',
    signatories: { says: 'Who may issue: names, or a `name` and a `role` each.', brief: true },
    'signatories.name': "The person's full name.",
    'signatories.role': 'Their role, as documents print it.',
    language: also('Documents are in `en` or `es`.', '--lang'),
    units: also('Documents are in `si`, unless this is `us`.', '--units'),
    paper: also('Documents are on `a4` or `letter`.', '--paper'),
    signing: "The laboratory's own [key for PDFs](../guides/signing.md).",
    'signing.pkcs12_file': 'The key and its certificate.',
    'signing.password_file': also("That file's password.", 'BENCHCERT_SIGNING_PASSWORD'),
  }),
  broker: 'The MQTT broker.',
  ...under('broker', {
    url: also('Left out, `serve` embeds a broker.', '--broker', 'BENCHCERT_BROKER'),
    ...login('BROKER', 'The name to log in with.'),
    embedded_port: "The embedded broker's port.",
    embedded_host: 'Where it listens: on this machine alone, unless given.',
    embedded_tls: {
      says: 'Its `cert_file` and `key_file`. With a `ca_file`, clients must show a certificate too.',
      brief: true,
    },
    ...under('embedded_tls', {
      ca_file: 'Clients must show a certificate from this authority.',
      cert_file: "The broker's certificate, in PEM.",
      key_file: 'Its key, in PEM.',
    }),
    embedded_users: {
      says: 'Its users by name, each with a `password_file`, its `benches`, and any further `topics`.',
      brief: true,
    },
    ...under('embedded_users', {
      password_file: "A file with the user's password on one line.",
      benches: 'The names of the benches whose topics it may use.',
      topics: 'Further topics that it may use, for a device whose topics a bench file maps.',
    }),
  }),
  influx: 'The InfluxDB server.',
  ...under('influx', {
    url: also('Left out, samples end at the journal.', '--influx', 'BENCHCERT_INFLUX'),
    version: also('1, 2 or 3. Left out, it is 2 with an `org`, else 1.', 'BENCHCERT_INFLUX_VERSION'),
    database: also('Left out, it is `benchcert`.', 'BENCHCERT_DATABASE'),
    bucket: 'Another name for `database`.',
    org: also('The organisation, for 2.x.', 'BENCHCERT_INFLUX_ORG'),
    token_file: also('A file with the token, for 2.x and 3.', 'BENCHCERT_INFLUX_TOKEN'),
    ...login('INFLUX', 'Leave it out with a token.'),
  }),
  console: 'Who can [reach the console](api.md#access).',
  ...under('console', {
    host: also('Left out, it is `127.0.0.1`.', '--host', 'BENCHCERT_CONSOLE_HOST'),
    port: also('Left out, it is 8470, or a free one if that is taken. 0 is any.', '--port', 'BENCHCERT_CONSOLE_PORT'),
    token_file: also('A file with its token.', 'BENCHCERT_CONSOLE_TOKEN'),
    names: 'Further names that browsers reach it by.',
    editing: 'Whether it may change files. Left out, only while no other machine can reach it.',
  }),
  journal: "The recorder's store of samples.",
  'journal.keep': 'How long samples outside any run are kept.',
  'journal.max_size': 'Its [quota](reliability.md), such as `500 MB` or `2 GiB`. Left out, the disk is the limit.',
  verify: 'What `verify` trusts.',
  'verify.keys': also('The pinned keys: fingerprints or PEM files.', '--key', 'BENCHCERT_VERIFY_KEYS'),
  spool: "An agent's frames that have no receipt yet.",
  'spool.max_size': 'The quota of each spool.',
};

const siteKeys = (): Described => described(shapeOf(siteSchema, SPECIMEN), NOTES);

export const siteJsonSchema = (): string => schemaFile('benchcert site config', jsonSchemaOf(siteKeys()));
export const siteBlocks = (): Blocks => keyTables(siteKeys(), ['laboratory', 'broker', 'influx', 'console']);
