title: A source against a reference meter
description: >
  A reference meter reads each output, and the unit's error is its setting less that reading. A
  meter's limits are relative to the standards that calibrated it, so its certificate counts too.

roles:
  dut: {source: any}
  reference: {meter: any}

conditions: {temperature: 23 ± 5 °C, humidity: up to 80 %}
readings: 10

model: error = set_to - (reading + limit + certified + resolution - loading)
inputs:
  set_to:     {setting: dut}
  reading:    {read: reference}
  limit:      {specification: reference, interval: 1 year, distribution: normal}
  certified:  {certificate: reference}
  resolution: {resolution: reference}
  loading:    {loading: dut, limit: 20 %, distribution: rectangular}
coverage: {k: 2}
tolerance: {specification: dut, interval: 1 year, confidence: 99 %}

steps:
  - name: 2-wire
    connect: {dut.output: reference.input}
  - name: 4-wire
    connect: {dut.output: reference.input, dut.sense: reference.sense}
