# A bench: its sensors, and what is required of it. Every quantity carries its unit.
version: 1
name: "press"
title: "press" # as certificates should call it
rig: generic # any machine that starts and stops

# Keep the channels that you have, in the units that your devices send. Speed or position is needed.
# Add `accuracy` from each sensor's data sheet: without it, no uncertainty is stated.
channels:
  speed:
    unit: m/s # or rpm
    rate: 500 Hz
    # accuracy: 0.1 % of reading
  pressure_in:
    unit: bar # or psi
    rate: 500 Hz
    # range: [0 bar, 400 bar]
    # accuracy: 0.25 % of span
    # sensor: PT-101
    # calibration: { certificate: C-118, date: 2026-02-01, due: 2027-02-01 }
  drive_command: # 1 while the drive is on
    rate: 500 Hz

procedures:
  motion:
    # With no requirements a run is measured, and its verdict is "none".
    # requirements:
    #   - { metric: braking_distance, max: 30 cm, source: Drawing 1234 }
    #   - { metric: peak_delta_p, max: 2400 psi, source: Motor data sheet }
    # predictions:
    #   acceleration_time: 0.8 s
