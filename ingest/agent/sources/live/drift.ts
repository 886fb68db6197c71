const WINDOW_US = 5e6;
const [FEWEST_WINDOWS, MOST_WINDOWS] = [4, 60];
/** A ceramic resonator is within 0.5 %. Far past that, the samples are not coming in real time at all. */
const MAX_DRIFT = 0.02;
/** An offset is worked off over this long, and never bends an interval by more than MAX_SLEW. */
const CATCH_UP_US = 30e6;
const MAX_SLEW = 500e-6;

interface Sighting {
  readonly deviceUs: number;
  /** Arrival minus the device's time. */
  readonly lagUs: number;
  /** Arrival minus the time that the sample was given. */
  readonly errorUs: number;
}

/** Measures a device's clock against the host's. Delays only ever add, so it trusts each window's quickest sample. */
export class Drift {
  /** Host microseconds to allow for each of the device's. */
  pace = 1;
  /** How much longer a device's second is than the host's, as a fraction. */
  measured: number | undefined;
  private quickest: Sighting[] = [];
  private window?: { endUs: number; best: Sighting };

  see(deviceUs: number, arrivalUs: number, givenUs: number): void {
    const sighting = { deviceUs, lagUs: arrivalUs - deviceUs, errorUs: arrivalUs - givenUs };
    if (this.window && deviceUs >= this.window.endUs) {
      this.quickest = [...this.quickest, this.window.best].slice(-MOST_WINDOWS);
      this.window = undefined;
      if (this.quickest.length >= FEWEST_WINDOWS) this.adjust();
    }
    this.window ??= { endUs: deviceUs + WINDOW_US, best: sighting };
    if (sighting.lagUs < this.window.best.lagUs) this.window.best = sighting;
  }

  /** The device restarted: its oscillator is the same, but its count is not. */
  restart(): void {
    this.quickest = [];
    this.window = undefined;
  }

  private adjust(): void {
    const points = this.quickest;
    const half = Math.floor(points.length / 2);
    const slopes = points
      .slice(half)
      .map((later, i) => (later.lagUs - points[i].lagUs) / (later.deviceUs - points[i].deviceUs))
      .sort((a, b) => a - b);
    const drift = slopes[Math.floor((slopes.length - 1) / 2)];
    if (Math.abs(drift) > MAX_DRIFT) return;
    const slew = points[points.length - 1].errorUs / CATCH_UP_US;
    this.measured = drift;
    this.pace = 1 + drift + Math.max(-MAX_SLEW, Math.min(MAX_SLEW, slew));
  }
}
