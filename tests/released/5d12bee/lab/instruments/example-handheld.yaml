# An example, not a real product. Copy it to describe a handheld meter.
model: Example handheld multimeter
description: 4½-digit multimeter, read by eye
warm_up: 0 min
ports:
  input: {terminals: [A, COM], current: 2 A}
measures:
  dc_current:
    ranges:
      - {range: 2 mA, resolution: 100 nA, resistance: 100 Ω}
      - {range: 20 mA, resolution: 1 µA, resistance: 10 Ω}
      - {range: 200 mA, resolution: 10 µA, resistance: 2 Ω}
      - {range: 2 A, resolution: 100 µA, resistance: 1 Ω}
    accuracy:
      source: example data
      intervals: 1 year
      rows:
        2 mA, 20 mA: 0.1 % + 3 counts
        200 mA: 0.1 % of reading + 0.02 % of range
        2 A: 2000 ppm of reading + 200 ppm of range
