# AN EXAMPLE. The stop counts, their order and the limits below show how a plan is written. They are not taken from
# MIL-W-5013K or from any approved specification: copy this file and put in your own.
# Energy, speed and wheel load for each condition come from the bench file, as does the 10 ft/s² requirement.
version: 1
example: true # the report then says so; remove it from a real plan
title:
  en: Example plan for the IA-63 Pampa main wheel and brake
  es: Plan de ejemplo para la rueda principal y el freno del IA-63 Pampa
# source: the specification that the counts and the sequence come from
# customer: who ordered the test
bench: brake-dynamometer # a bench's name, or its file's path from this file

# Each part may also have a manufacturer.
wheel:
  description: { en: Main wheel, es: Rueda principal }
  part_number: EXAMPLE-W
  serial_number: "0001"
brake:
  description: { en: Hydraulic disc brake, es: Freno hidráulico de discos }
  part_number: EXAMPLE-B
  serial_number: "0001"
  condition: { en: New linings, es: Pastillas nuevas }
tyre:
  description: { en: Main tyre, es: Neumático principal }
  part_number: EXAMPLE-T

settings: { aircraft: ia63-pampa } # for every block; a block may add settings of its own

blocks:
  - name: { en: Normal landings, es: Aterrizajes normales }
    condition: landing
    stops: 10
    may_fail: 1
    limits:
      - metric: braking_distance
        max: 300 m
        source: &example { en: Example limit, es: Límite de ejemplo }
      - metric: peak_brake_pressure
        max: 3000 psi
        source: *example

  - name: { en: Rejected take-off, es: Despegue abortado }
    condition: rejected-takeoff
    stops: 1
    limits:
      - metric: peak_temperature
        max: 1000 °C
        source: *example
