title: A meter's zero
description: At a zero the input is shorted or left open, and the short or the open is taken as ideal.

roles:
  dut: {meter: any}

conditions: {temperature: 23 ± 5 °C, humidity: up to 80 %}
by_eye: once

model: error = reading + resolution
inputs:
  reading:    {read: dut}
  resolution: {resolution: dut}
coverage: {k: 2}
tolerance: {specification: dut, interval: 1 year}

steps:
  - name: short
    connect: {dut.input: short}
  - name: open
    connect: {dut.input: open}
  - name: 4-wire
    connect: {dut.input: short, dut.sense: dut.input}
