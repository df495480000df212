title: DC current of a calibrator, read directly on a multimeter
description: >
  The calibrator's current flows through the reference meter's current input. The calibrator's
  error is its setting less the measured current.

roles:
  dut: {source: dc_current}
  reference: {meter: dc_current, settings: {nplc: 100}}

conditions: {temperature: 23 ± 2 °C, humidity: 50 ± 15 %, soak: 24 h, warm_up: 2 h}
readings: 10

model:
  - I = I_ref + dI_spec + dI_temp + dI_res + dI_cal
  - error = I_set - I
measurand: I
inputs:
  I_ref:   {read: reference}
  dI_spec: {specification: reference, interval: 1 year, distribution: rectangular}
  dI_temp: {temperature: reference, change: 2 K, distribution: triangular}
  dI_res:  {resolution: reference}
  dI_cal:  {certificate: reference}
  I_set:   {setting: dut}
coverage: {k: 2}
tolerance: {specification: dut, interval: 1 year, confidence: 99 %}

steps:
  - connect: {dut.output: reference.input}
    points: [
      100 nA, -100 nA, 1 µA, -1 µA, 10 µA, -10 µA, 100 µA, -100 µA,
      1 mA, -1 mA, 10 mA, -10 mA, 100 mA, -100 mA, 1 A, -1 A,
    ]
