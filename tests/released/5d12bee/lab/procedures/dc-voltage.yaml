title: DC voltage of a multimeter, against a calibrator
description: >
  The calibrator applies a voltage to the meter's input, and the meter's error is the mean of its
  readings less the applied voltage. The meter is not nulled.

roles:
  reference: {source: dc_voltage}
  dut: {meter: dc_voltage, settings: {nplc: 100}}

conditions: {temperature: 23 ± 2 °C, humidity: up to 80 %, soak: 24 h, warm_up: 2 h}
readings: 10

model: error = U_dut + dU_dut_res - (U_ref + dU_temp + dU_lin + dU_res + dU_cal + dU_emf + dU_load)
inputs:
  U_dut:      {read: dut}
  dU_dut_res: {resolution: dut}
  U_ref:      {specification: reference, interval: 1 year, distribution: rectangular}
  dU_temp:    {temperature: reference, change: 2 K, distribution: triangular}
  dU_lin:     {linearity: reference, if_specified: true}
  dU_res:     {resolution: reference}
  dU_cal:     {certificate: reference}
  dU_emf:     {value: 0 V, limit: 0.1 µV, distribution: rectangular, source: thermal EMF of the leads}
  dU_load:    {loading: reference, limit: 100 %, distribution: rectangular}
coverage: {k: 2}
tolerance: {specification: dut, interval: 1 year}

steps:
  - connect: {reference.output: dut.input}
    points: [0 V, 100 mV, -100 mV, 1 V, -1 V, 5 V, 10 V, -10 V, 100 V, -100 V, 1000 V, -1000 V]
