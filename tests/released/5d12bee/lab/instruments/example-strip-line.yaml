# An example with the height of the published method. The field is the voltage over the height.
model: Example strip line
description: Parallel-plate line that makes a pulsed electric field
ports:
  input: {terminals: [upper plate, ground plane], peak: 30 kV}
  tap: {terminals: [upper plate tap, ground plane tap], follows: input}
  field: {terminals: [working volume, ground plane centre], follows: input, gain: 1 / value}
embodies:
  line_height: {ranges: 0.478 m}
