# An example, not a real product. The nominal factor only chooses the oscilloscope's scale.
model: Example pulse attenuator
description: High-voltage pulse attenuator
ports:
  input: {terminals: [HV, earth], peak: 20 kV}
  output: {terminals: [output centre, output shell], follows: input, gain: 1 / value}
embodies:
  division_factor: {ranges: 11000}
