"""What an engineer would write instead of `analyse`: read the file, and integrate the speed through each stop."""
import sys

import numpy as np
import pandas as pd

STANDSTILL = 0.005  # m/s

table = pd.read_csv(sys.argv[1])
time, speed = table["time [s]"].to_numpy(), table["speed [m/s]"].to_numpy()
delta_p = (table["pressure_in [bar]"] - table["pressure_out [bar]"]).abs().to_numpy()

onsets = np.flatnonzero(table["drive_command"].diff() < 0)
at_rest = np.flatnonzero(speed < STANDSTILL)
ends = at_rest[np.searchsorted(at_rest, onsets)] + 1
stops = pd.DataFrame(
    [(np.trapz(speed[a:b], time[a:b]), time[b - 1] - time[a], delta_p[a:b].max()) for a, b in zip(onsets, ends)],
    columns=["distance", "time", "peak"],
)
print(stops.describe().to_json())
