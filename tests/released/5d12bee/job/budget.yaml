model: y = a + b
inputs:
  a: {value: 1 V, standard: 3 mV}
  b: {value: 2 V, standard: 4 mV}
