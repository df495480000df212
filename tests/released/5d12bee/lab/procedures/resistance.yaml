title: Resistance ranges of a multimeter, against a calibrator
description: >
  The meter measures the calibrator's resistance, with four wires and with two. Its error is the
  mean of its readings less the value that the calibrator reports for that resistance.

roles:
  reference: {source: resistance}
  # The delay lets the leads' dielectric recover each time the test current is switched.
  dut: {meter: resistance, settings: {nplc: 100, offset_compensation: true, delay: 1 s}}

conditions: {temperature: 23 ± 2 °C, humidity: up to 80 %, soak: 24 h, warm_up: 2 h}
readings: 10

model: error = R_dut + dR_dut_res - (R_ref + dR_temp + dR_cal)
inputs:
  R_dut:      {read: dut}
  dR_dut_res: {resolution: dut}
  R_ref:      {specification: reference, interval: 1 year, distribution: rectangular}
  dR_temp:    {temperature: reference, change: 2 K, distribution: triangular}
  dR_cal:     {certificate: reference}
coverage: {k: 2}
tolerance: {specification: dut, interval: 1 year}

steps:
  - name: 4-wire
    connect: {reference.output: dut.input, reference.sense: dut.sense}
    points: [10 Ω, 100 Ω, 1 kΩ, 10 kΩ, 100 kΩ, 1 MΩ, 10 MΩ]
  - name: 2-wire
    connect: {reference.output: dut.input}
    points: [100 kΩ, 1 MΩ, 10 MΩ, 100 MΩ]
