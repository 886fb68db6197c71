version: 1
title: Three landings
bench: dynamometer.yaml
wheel: { description: Simulated wheel }
brake: { description: Simulated brake }
tyre: { description: Simulated tyre }
settings: { aircraft: t34-mentor }
blocks:
  - name: Landings
    condition: landing
    stops: 3
    limits: [{ metric: peak_temperature, max: 1000 °C, source: Example limit }]
