# An example, not a real product: a moving-coil meter specified by its accuracy class.
model: Example class 1.0 milliammeter
description: Analog milliammeter, read by eye
warm_up: 0 min
ports:
  input: {terminals: ["+", "−"], current: 150 mA}
measures:
  dc_current:
    unipolar: true
    ranges: [3 mA, 7.5 mA, 15 mA, 30 mA, 75 mA, 150 mA]
    counts: 750  # 150 divisions, read to a fifth of one
    burden: 15 mV
    accuracy: {source: example data, limit: class 1.0}
