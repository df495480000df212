# The meter cannot report this option: take it from the label on the rear panel.
like: 3458A
model: 3458A option 002
description: 8½-digit multimeter with the high-stability reference

measures:
  dc_voltage:
    accuracy:
      source: Keysight 3458A data sheet 5965-4971E, DC voltage with option 002
      checked: true
      rows:
        100 mV: 2.5 / 3.5 / 5 / 10 ppm + 3 ppm of range
        1 V: 1.5 / 3.1 / 4 / 10 ppm + 0.3 ppm of range
        10 V: 0.5 / 2.6 / 4 / 10 ppm + 0.05 ppm of range
        100 V: 2.5 / 4.5 / 6 / 10 ppm + 0.3 ppm of range
        1000 V: 2.5 / 4.5 / 6 / 10 ppm + 0.1 ppm of range
