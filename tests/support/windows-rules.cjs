// Makes Linux refuse benchcert what Windows would. Load it with --require; threads and child processes get it too.
// The rules follow libuv's src/win/fs.c. They bind only calls made by the product, so a test may still tamper and tidy.
// It cannot change what SQLite does by itself, nor the form of a path.
const fs = require('node:fs');
const { syncBuiltinESMExports } = require('node:module');
const { basename, dirname, join, resolve } = require('node:path');

const real = { ...fs };
const ROOT = resolve(__dirname, '../..');
const FORBIDDEN = /^(con|prn|aux|nul|com\d|lpt\d)(\.|$)|[<>:"\\|?*\p{Cc}]|[. ]$/iu;
/** SQLite opens these without FILE_SHARE_DELETE, which Node.js always gives. */
const OF_SQLITE = /\.(db|sqlite|lock)(-wal|-shm)?$/;

function isProductCalling() {
  const { stackTraceLimit, prepareStackTrace } = Error;
  Object.assign(Error, { stackTraceLimit: 4, prepareStackTrace: (_, calls) => calls });
  const files = new Error().stack.map((call) => call.getFileName());
  Object.assign(Error, { stackTraceLimit, prepareStackTrace });
  const caller = files.find((file) => file && file !== __filename) ?? 'node:';
  return !caller.startsWith('node:') && !caller.includes('/node_modules/') && !caller.includes(`${ROOT}/tests/`);
}

function refuse(code, syscall, path, rule) {
  throw Object.assign(new Error(`${code}: on Windows, ${rule}, ${syscall} '${path}'`), { code, syscall, path });
}

function attempt(look) {
  try {
    return look();
  } catch {
    return undefined;
  }
}

const statOf = (path) => attempt(() => real.statSync(path));
const isReadOnly = (path) => statOf(path)?.isFile() && !(statOf(path).mode & 0o200);

/** The path as the disk spells it, whatever its case. */
function folded(path) {
  if (real.existsSync(path) || dirname(path) === path) return path;
  const [folder, name] = [folded(dirname(path)), basename(path)];
  const same = attempt(() => real.readdirSync(folder))?.find((one) => one.toLowerCase() === name.toLowerCase());
  return join(folder, same ?? name);
}

/** What this process has open at or under a path. */
const openAt = (path) =>
  real
    .readdirSync('/proc/self/fd')
    .map((fd) => attempt(() => real.readlinkSync(`/proc/self/fd/${fd}`)) ?? '')
    .filter((file) => `${file}/`.startsWith(`${resolve(path)}/`));

/** A scanner has every file at the first try to rename or delete it. */
const scanned = new Set();
function scan(syscall, path) {
  const key = `${syscall} ${resolve(path)}`;
  if (!real.existsSync(path) || scanned.has(key)) return;
  scanned.add(key);
  refuse(syscall === 'rename' ? 'EPERM' : 'EBUSY', syscall, path, 'a scanner holds it for a moment');
}

function checkName(syscall, path) {
  for (let part = resolve(path); !real.existsSync(part); part = dirname(part)) {
    if (FORBIDDEN.test(basename(part))) refuse('EINVAL', syscall, path, 'no file may have that name');
  }
}

function checkWrite(syscall, path) {
  checkName(syscall, path);
  if (isReadOnly(path)) refuse('EPERM', syscall, path, 'not even an administrator writes to a read-only file');
}

function checkDelete(path, options) {
  if (openAt(path).some((file) => OF_SQLITE.test(file))) refuse('EBUSY', 'unlink', path, 'an open database stays');
  if (!(options?.recursive && options.maxRetries)) scan('unlink', path);
}

function checkSync(fd) {
  const [, flags] = /flags:\s*(\d+)/.exec(real.readFileSync(`/proc/self/fdinfo/${fd}`, 'utf8'));
  if (!(Number.parseInt(flags, 8) & 3)) refuse('EPERM', 'fsync', fd, 'only a file open for writing is synced');
}

const RULES = {
  rename(from, to) {
    checkWrite('rename', to);
    if (statOf(to)?.isDirectory()) refuse('EPERM', 'rename', to, 'nothing is renamed over a folder');
    if (openAt(to).length > 0) refuse('EPERM', 'rename', to, 'nothing is renamed over an open file');
    if (openAt(from).some((file) => file !== resolve(from) || OF_SQLITE.test(file))) {
      refuse('EPERM', 'rename', from, 'neither an open database nor a folder with an open file moves');
    }
    scan('rename', from);
  },
  open: (path, flags = 'r') =>
    /^[wa](?!x)|^r.*\+/.test(flags) ? checkWrite('open', path) : /x/.test(flags) && checkName('open', path),
  writeFile: (path) => checkWrite('open', path),
  appendFile: (path) => checkWrite('open', path),
  createWriteStream: (path) => checkWrite('open', path),
  copyFile: (_, to, mode) => (mode & fs.constants.COPYFILE_EXCL ? checkName : checkWrite)('copyfile', to),
  link: (_, to) => checkName('link', to),
  mkdir: (path) => checkName('mkdir', path),
  rm: checkDelete,
  rmdir: checkDelete,
  unlink: checkDelete,
  fsync: checkSync,
  fdatasync: checkSync,
};
const TWO_PATHS = ['rename', 'copyFile', 'link'];
const ONLY_FOLDED = ['exists', 'stat', 'lstat', 'readFile', 'readdir', 'chmod', 'createReadStream'];

/** Gives the arguments to go on with. */
function enforce(name, args) {
  const paths = TWO_PATHS.includes(name) ? 2 : 1;
  const spelt = args.map((one, at) => (at < paths && typeof one === 'string' && one !== '' ? folded(one) : one));
  if (typeof spelt[0] === 'string' || name.endsWith('sync')) RULES[name]?.(...spelt);
  return spelt;
}

function install() {
  for (const name of [...Object.keys(RULES), ...ONLY_FOLDED]) {
    const blocking = name.startsWith('create') ? name : `${name}Sync`;
    fs[blocking] = (...args) => real[blocking](...(isProductCalling() ? enforce(name, args) : args));
    const promised = fs.promises[name];
    if (!promised) continue;
    fs.promises[name] = async (...args) => {
      if (!isProductCalling()) return promised(...args);
      const outcome = await promised(...enforce(name, args));
      if (name !== 'open') return outcome;
      const sync = outcome.sync.bind(outcome);
      return Object.assign(outcome, { sync: async () => checkSync(outcome.fd) ?? sync() });
    };
  }
  syncBuiltinESMExports();
}

install();
