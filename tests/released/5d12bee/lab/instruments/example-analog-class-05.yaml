# An example, not a real product.
model: Example class 0.5 milliammeter
description: Analog milliammeter, read by eye
warm_up: 0 min
ports:
  input: {terminals: ["+", "−"], current: 200 mA}
measures:
  dc_current:
    unipolar: true
    ranges: [1 mA, 2 mA, 5 mA, 10 mA, 20 mA, 50 mA, 100 mA, 200 mA]
    counts: 1000  # 100 divisions, read to a tenth of one
    burden: 15 mV
    accuracy: {source: example data, limit: class 0.5}
