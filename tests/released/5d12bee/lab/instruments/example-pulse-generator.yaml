# An example, not a real product.
model: Example pulse generator
description: High-voltage pulse generator, charged and fired by hand
warm_up: 0 min
ports:
  output: {terminals: [HV, earth]}
sources:
  pulse:
    ranges: {range: 30 kV, from: 100 V, resolution: 10 V}
