# An example with the factor of the published method, in volts for each V/m.
model: Example field sensor
description: Pulsed electric field sensor
ports:
  input: {terminals: [head, base]}
  output: {terminals: [output centre, output shell], follows: input, gain: value}
embodies:
  sensor_factor: {ranges: 2.15e-5 m}
