# The short plan that "benchcert demo" runs on simulated stops. ia63-pampa-example.yaml explains the keys.
version: 1
example: true
title: { en: Short demonstration plan, es: Plan breve de demostración }
bench: brake-dynamometer
wheel: { description: { en: Simulated main wheel, es: Rueda principal simulada } }
brake: { description: { en: Simulated disc brake, es: Freno de discos simulado } }
tyre: { description: { en: Simulated tyre, es: Neumático simulado } }
settings: { aircraft: ia63-pampa }
blocks:
  - name: { en: Normal landings, es: Aterrizajes normales }
    condition: landing
    stops: 2
    may_fail: 1
  - name: { en: Rejected take-off, es: Despegue abortado }
    condition: rejected-takeoff
    stops: 1
    limits:
      - { metric: peak_temperature, max: 1000 °C, source: { en: Example limit, es: Límite de ejemplo } }
