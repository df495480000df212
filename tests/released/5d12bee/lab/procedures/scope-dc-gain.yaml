title: DC gain of an oscilloscope, against a calibrator
description: >
  The calibrator applies three divisions of each polarity. Half the difference of the two mean
  levels is free of the oscilloscope's offset, and its error is that of the gain.

roles:
  reference: {source: dc_voltage}
  dut: {meter: dc_voltage, settings: {averages: 16}}

conditions: {temperature: 23 ± 5 °C, humidity: up to 80 %, warm_up: 30 min}
readings: 10

model:
  - U_dut = (U_pos + dU_pos_res - U_neg - dU_neg_res) / 2
  - error = U_dut - (U_ref + dU_cal + dU_load)
inputs:
  U_pos:      {read: dut}
  U_neg:      {read: dut}
  dU_pos_res: {resolution: dut}
  dU_neg_res: {resolution: dut}
  U_ref:      {specification: reference, interval: 1 year, distribution: rectangular}
  dU_cal:     {certificate: reference}
  dU_load:    {loading: reference, limit: 5 %, distribution: rectangular}
coverage: {k: 2}
tolerance: {specification: dut, table: gain}

steps:
  - connect: {reference.output: dut.input}
    stages:
      - {name: positive, read: U_pos}
      - {name: negative, read: U_neg, output: -1}
    points: [3 mV, 6 mV, 15 mV, 30 mV, 60 mV, 150 mV, 300 mV, 600 mV, 1.5 V, 3 V, 6 V, 15 V, 30 V]
