model: Example DMM-1
driver: example-meter
warm_up: 0 min
ports:
  input: {terminals: [HI, LO], voltage: 300 V}
measures:
  dc_voltage:
    ranges: [{range: 10 V, resolution: 10 µV}]
    accuracy: {source: example data, limit: 35 ppm + 5 ppm of range}
