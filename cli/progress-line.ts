import { writeSync } from 'node:fs';

const [LOCKED, DRAWN, WITHHELD] = [0, 1, 2];
const STDERR = 2;
const ERASE = '\r\x1b[K';
/** Wrapping is off meanwhile, as a line that wrapped could not be erased. */
const unwrapped = (text: string) => `\x1b[?7l${text}\x1b[?7h`;

/** The terminal's last line, which one thread draws on and another takes back. */
export class ProgressLine {
  constructor(readonly shared = new Int32Array(new SharedArrayBuffer(12))) {}

  draw(text: string): void {
    this.locked(() => {
      if (this.shared[WITHHELD]) return;
      this.write(ERASE + unwrapped(text));
      this.shared[DRAWN] = 1;
    });
  }

  /** Erases it. It is not drawn again until it is released. */
  withhold(): void {
    this.locked(() => {
      if (this.shared[DRAWN]) this.write(ERASE);
      this.shared[DRAWN] = 0;
      this.shared[WITHHELD] = 1;
    });
  }

  release(): void {
    Atomics.store(this.shared, WITHHELD, 0);
  }

  /** Not through `process.stderr`, which on a second thread waits for the first. */
  private write(text: string): void {
    try {
      writeSync(STDERR, text);
    } catch {
      // A terminal that has gone must not end the work.
    }
  }

  private locked(work: () => void): void {
    while (Atomics.compareExchange(this.shared, LOCKED, 0, 1) !== 0) Atomics.wait(this.shared, LOCKED, 1);
    try {
      work();
    } finally {
      Atomics.store(this.shared, LOCKED, 0);
      Atomics.notify(this.shared, LOCKED);
    }
  }
}
