title: A clamp meter on a coil of 50 turns
description: >
  A calibrator's current flows through a coil of 50 turns in the jaw, and the unit's error is its
  reading less 50 times that current.

roles:
  reference: {source: any}
  dut: {meter: any}

conditions: {temperature: 23 ± 5 °C, humidity: up to 80 %}
by_eye: once
points_of: dut

model: error = reading + resolution - turns * applied
inputs:
  reading:    {read: dut}
  resolution: {resolution: dut}
  applied:    {specification: reference, interval: 1 year, distribution: normal}
  # Put your own coil's figure here, for its coupling and the place of the jaw.
  turns:      {value: 50, limit: 0.5 %, distribution: rectangular, source: an example coil}
coverage: {k: 2}
tolerance: {specification: dut, interval: 1 year}

steps:
  - connect: {reference.output: dut.input}
