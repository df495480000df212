title: A conductance range against a calibrator's resistance
description: A conductance is the reciprocal of the resistance that the calibrator applies.

roles:
  reference: {source: resistance}
  dut: {meter: any}

conditions: {temperature: 23 ± 5 °C, humidity: up to 80 %}
by_eye: once
points_of: dut

model: error = reading + resolution - 1 / applied
inputs:
  reading:    {read: dut}
  resolution: {resolution: dut}
  applied:    {specification: reference, interval: 1 year, distribution: normal}
coverage: {k: 2}
tolerance: {specification: dut, interval: 1 year}

steps:
  - connect: {reference.output: dut.input}
