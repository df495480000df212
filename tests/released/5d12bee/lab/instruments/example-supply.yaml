# An example, not a real product.
model: Example bench supply
description: DC power supply, set by hand
warm_up: 0 min
ports:
  output: {terminals: ["+", "−"]}
sources:
  dc_voltage:
    ranges: {range: 20 V, resolution: 10 mV, max_current: 3 A}
