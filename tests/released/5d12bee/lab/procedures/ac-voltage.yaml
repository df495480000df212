title: AC voltage of a multimeter, against a calibrator
description: >
  The calibrator applies a sine wave to the meter's input, and the meter's error is the mean of
  its readings less the applied voltage.

roles:
  reference: {source: ac_voltage}
  dut: {meter: ac_voltage, settings: {method: sync, resolution: 0.002 %, level_filter: true}}

conditions: {temperature: 23 ± 2 °C, humidity: up to 80 %, soak: 24 h, warm_up: 2 h}
readings: 10

model: error = U_dut + dU_dut_res - (U_ref + dU_temp + dU_lin + dU_res + dU_cal + dU_load)
inputs:
  U_dut:      {read: dut}
  dU_dut_res: {resolution: dut}
  U_ref:      {specification: reference, interval: 1 year, distribution: rectangular}
  dU_temp:    {temperature: reference, change: 2 K, distribution: triangular}
  dU_lin:     {linearity: reference, if_specified: true}
  dU_res:     {resolution: reference}
  dU_cal:     {certificate: reference}
  # The millivolt ranges come through 50 Ω, and the meter's 1 MΩ is known only to 15 %.
  dU_load:    {loading: reference, limit: 20 %, distribution: rectangular}
coverage: {k: 2}
tolerance: {specification: dut, interval: 1 year}

# Between them, the points reach every range and band that a 5730A and a 3458A share.
steps:
  - connect: {reference.output: dut.input}
    points: [
      2 mV 1 kHz,
      10 mV 20 Hz, 10 mV 1 kHz, 10 mV 20 kHz, 10 mV 50 kHz, 10 mV 100 kHz, 10 mV 300 kHz,
      100 mV 20 Hz, 100 mV 1 kHz, 100 mV 20 kHz, 100 mV 50 kHz, 100 mV 100 kHz, 100 mV 300 kHz,
      100 mV 1 MHz,
      1 V 15 Hz, 1 V 30 Hz, 1 V 1 kHz, 1 V 20 kHz, 1 V 50 kHz, 1 V 100 kHz, 1 V 300 kHz,
      1 V 500 kHz, 1 V 1 MHz,
      2 V 1 kHz,
      10 V 20 Hz, 10 V 1 kHz, 10 V 20 kHz, 10 V 50 kHz, 10 V 100 kHz, 10 V 300 kHz, 10 V 1 MHz,
      20 V 500 kHz,
      100 V 20 Hz, 100 V 1 kHz, 100 V 20 kHz, 100 V 50 kHz, 100 V 100 kHz, 100 V 200 kHz,
      200 V 20 Hz, 200 V 20 kHz, 200 V 50 kHz, 200 V 100 kHz,
      240 V 40 Hz, 600 V 1 kHz,
    ]
