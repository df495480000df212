title: DC current of a digital ammeter, against a calibrator
description: >
  The calibrator's current flows through the meter, which is read on the smallest range that holds
  the value. The error is judged against its data sheet. I_meter is the current as this meter
  alone would give it, with the uncertainty that follows from its data sheet.

roles:
  reference: {source: dc_current}
  dut: {meter: dc_current}

conditions: {temperature: 23 ± 2 °C, humidity: up to 80 %, warm_up: 30 min}
readings: 10

model:
  - I_meter = I_dut + dI_spec
  - error = I_dut + dI_dut_res - (I_ref + dI_cal)
also: I_meter
inputs:
  I_dut:      {read: dut}
  dI_spec:    {specification: dut, distribution: rectangular}
  dI_dut_res: {resolution: dut}
  I_ref:      {specification: reference, interval: 1 year, distribution: rectangular}
  dI_cal:     {certificate: reference}
coverage: {k: 2}
tolerance: {specification: dut}

steps:
  - connect: {reference.output: dut.input}
    points: [1.9 mA, -1.9 mA, 19 mA, 25 mA, 190 mA, 1 A, 1.9 A, -1.9 A]
