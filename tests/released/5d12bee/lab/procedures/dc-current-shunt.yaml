title: DC current of a calibrator, as the voltage across a standard resistor
description: >
  The calibrator's current flows through a four-terminal standard resistor, and the reference meter,
  zeroed with no current flowing, reads the voltage across it. The calibrator's error is its
  setting less the measured current.

roles:
  dut: {source: dc_current}
  # The meter's specification assumes a null, so it is zeroed at each point.
  reference: {meter: dc_voltage, settings: {nplc: 100, zero: true}}
  shunt: {standard: resistance, choose: least uncertainty}

conditions: {temperature: 23 ± 2 °C, humidity: 50 ± 15 %, soak: 24 h, warm_up: 2 h}
readings: 10

model:
  - I = (U + dU_spec + dU_temp + dU_lin + dU_res + dU_cal + dU_emf) / (R + dR_drift + dR_temp)
  - error = I_set - I
measurand: I
inputs:
  U:        {read: reference}
  dU_spec:  {specification: reference, interval: 1 year, distribution: rectangular}
  dU_temp:  {temperature: reference, change: 2 K, distribution: triangular}
  dU_lin:   {linearity: reference, distribution: rectangular}
  dU_res:   {resolution: reference}
  dU_cal:   {certificate: reference}
  dU_emf:   {value: 0 V, limit: 0.1 µV, distribution: rectangular, source: thermal EMF of the leads}
  R:        {certificate: shunt}
  dR_drift: {drift: shunt, distribution: rectangular}
  dR_temp:  {temperature: shunt, change: 2 K, distribution: triangular}
  I_set:    {setting: dut}
coverage: {k: 2}
tolerance: {specification: dut, interval: 1 year, confidence: 99 %}

steps:
  - connect: {dut.output: shunt.current, shunt.potential: reference.input}
    points: [
      100 µA, -100 µA, 1 mA, -1 mA, 3.2 mA, -3.2 mA, 10 mA, -10 mA, 32 mA, -32 mA,
      100 mA, -100 mA, 320 mA, -320 mA, 1 A, -1 A, 2.1 A, -2.1 A, 5 A, -5 A, 11 A, -11 A,
    ]
