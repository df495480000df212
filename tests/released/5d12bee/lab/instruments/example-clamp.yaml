# An example, not a real product.
model: Example clamp meter
description: AC and DC clamp meter, read by eye
warm_up: 0 min
ports:
  input: {terminals: [coil HI, coil LO], current: 600 A}  # the posts of the coil in its jaw
measures:
  dc_current:
    position: A DC
    ranges: &ranges [{range: 60 A, resolution: 10 mA}, {range: 600 A, resolution: 0.1 A}]
    accuracy: {source: example data, limit: 2 % + 5 counts}
  ac_current:
    position: A AC
    ranges: *ranges
    accuracy:
      source: example data
      rows:
        60 A, 600 A: {45 Hz to 65 Hz: 2 % + 5 counts}
