title: A resistor or decade box against a reference meter
description: A reference meter reads the resistance, and the unit's error is its marked value less that.

roles:
  dut: {standard: resistance}
  reference: {meter: resistance}

conditions: {temperature: 23 ± 2 °C, humidity: up to 80 %}
readings: 10

model: error = marked - (reading + limit + certified + resolution)
inputs:
  marked:     {setting: dut}
  reading:    {read: reference}
  limit:      {specification: reference, interval: 1 year, distribution: normal}
  certified:  {certificate: reference}
  resolution: {resolution: reference}
coverage: {k: 2}
tolerance: {specification: dut, interval: 1 year}

steps:
  - name: 4-wire
    connect: {dut.input: reference.input, dut.output: reference.sense}
  - name: 2-wire
    connect: {dut.input: reference.input}
