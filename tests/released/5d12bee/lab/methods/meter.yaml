title: A meter against a calibrator
description: >
  A calibrator applies each value, and the unit reads it. The
  calibrator's absolute limit is taken as normal at its stated confidence. That limit already holds
  its temperature coefficient, linearity and traceability.

roles:
  reference: {source: any}
  dut: {meter: any}

conditions: {temperature: 23 ± 5 °C, humidity: up to 80 %}
readings: 10
by_eye: once

model: error = reading + resolution - (applied + loading)
inputs:
  reading:    {read: dut}
  resolution: {resolution: dut}
  applied:    {specification: reference, interval: 1 year, distribution: normal}
  loading:    {loading: reference, limit: 100 %, distribution: rectangular}
coverage: {k: 2}
tolerance: {specification: dut, interval: 1 year}

steps:
  - name: 2-wire
    connect: {reference.output: dut.input}
  - name: compensated
    connect: {reference.output: dut.input, reference.sense: dut.input}
  - name: 4-wire
    connect: {reference.output: dut.input, reference.sense: dut.sense}
