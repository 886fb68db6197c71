/** Something the user gave us is wrong. The message names the cause and what to do; no stack trace is shown. */
export class InputError extends Error {
  override readonly name = 'InputError';
}

/** The system's or SQLite's code for an error, such as `ENOENT`; empty if it has none. */
export const codeOf = (error: unknown): string => (error instanceof Error && 'code' in error ? String(error.code) : '');

const MAKE_ROOM = 'free some room on it, but delete nothing in the data folder, and try again';

/** What goes wrong with disks, files and databases: its codes, its plain name, and what to do. */
const STORAGE_TROUBLES: readonly (readonly [RegExp, string, string])[] = [
  [/^(ENOSPC|SQLITE_FULL)$/, 'the disk is full', MAKE_ROOM],
  // Node.js 20 has no name for EDQUOT, and gives Linux's or macOS's number.
  [/^EDQUOT$|^Unknown system error -(122|69)$/, "this user's share of the disk is full", MAKE_ROOM],
  [/^EFBIG$/, 'the file is larger than this disk or this user may have', 'use another disk, or raise the limit'],
  [
    /^(EIO$|SQLITE_IOERR)/,
    'the disk is full, failing or disconnected',
    "check its free room, this user's quota and its connection, and try again",
  ],
  // Node.js gives this in place of the cause when it makes several folders at once.
  [/^ENOENT mkdir$/, 'a folder cannot be made', 'check that the disk is there, and is neither read-only nor full'],
  [/^EROFS$/, 'the disk is read-only', 'make it writable, or work on a copy on another disk'],
  [
    /^SQLITE_(READONLY|CANTOPEN|PERM)/,
    'a database cannot be opened for writing',
    'check that the disk is neither read-only nor full, and that this user may write to the data folder',
  ],
  [
    /^SQLITE_(BUSY|LOCKED|PROTOCOL)/,
    'another program has locked a database',
    'let it finish or close it, and try again',
  ],
  [
    /^SQLITE_(CORRUPT|NOTADB)/,
    'a database is damaged',
    'keep the data folder as it is, run "benchcert verify", and restore a backup into a new folder',
  ],
  [/^EACCES$/, 'this user may not use the file', "check its and its folder's permissions, or run as its owner"],
  [
    /^(EPERM|EBUSY)$/,
    'the file is in use or protected',
    'close any program that has it open, check its permissions, and try again',
  ],
];
/** These calls give the same codes for other reasons. */
const NOT_STORAGE = /^(listen|bind|connect|watch|kill|spawn)/;

function storageTrouble(error: Error): string | undefined {
  const [code, call] = [codeOf(error), 'syscall' in error ? String(error.syscall) : ''];
  if (NOT_STORAGE.test(call)) return undefined;
  const found = STORAGE_TROUBLES.find(([codes]) => codes.test(code) || codes.test(`${code} ${call}`));
  return found && `${found[1]} (${error.message}); ${found[2]}`;
}

/** An error as people read it. Trouble with a disk, a file or a database is named plainly, with what to do. */
export function messageOf(error: unknown): string {
  return error instanceof Error ? (storageTrouble(error) ?? error.message) : String(error);
}

/** The same, for an error that nothing caught. Only a fault in benchcert itself gets a stack trace. */
export function reportOf(error: unknown): string {
  const isOurs =
    error instanceof Error && !(error instanceof InputError || 'syscall' in error || storageTrouble(error));
  return (isOurs && error.stack) || messageOf(error);
}

/** Users' text as it goes into a message: quoted, cut short, and with control characters escaped. */
export function quote(text: string): string {
  return JSON.stringify(text.length > 80 ? `${text.slice(0, 79)}…` : text);
}
