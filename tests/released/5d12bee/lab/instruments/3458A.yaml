# The limits are relative to the standards that calibrated the meter, so a budget adds its
# certificate. They hold within 5 °C of that calibration, and 24 h and 1 °C of the last ACAL.
# The 24 hour column needs the temperature of that calibration within 1 °C.
maker: Agilent
model: 3458A
description: 8½-digit multimeter
driver: agilent-3458a
warm_up: 4 h

ports:
  volts: {terminals: [Input HI, Input LO], voltage: 1000 V, volt_hertz: 1e8 V·Hz}
  amps: {terminals: [Input I, Input LO], current: 1.05 A}
  sense: {terminals: [Ω Sense HI, Ω Sense LO], voltage: 200 V}

measures:
  dc_voltage:
    ports: {input: volts}
    autocal: [DCV]
    headroom: 0.1 %
    ranges:
      - {range: 100 mV, up_to: 120 mV, resolution: 10 nV, resistance: 10 GΩ}
      - {range: 1 V, up_to: 1.2 V, resolution: 10 nV, resistance: 10 GΩ}
      - {range: 10 V, up_to: 12 V, resolution: 100 nV, resistance: 10 GΩ}
      - {range: 100 V, up_to: 120 V, resolution: 1 µV, resistance: 10 MΩ}
      - {range: 1000 V, up_to: 1050 V, resolution: 10 µV, resistance: 10 MΩ}
    accuracy:
      source: Keysight 3458A data sheet 5965-4971E, DC voltage
      checked: true
      intervals: [24 h, 90 days, 1 year, 2 years]
      valid_with: {nplc: 100}
      rows:
        100 mV: 2.5 / 5.0 / 9 / 14 ppm + 3 ppm of range
        1 V: 1.5 / 4.6 / 8 / 14 ppm + 0.3 ppm of range
        10 V: 0.5 / 4.1 / 8 / 14 ppm + 0.05 ppm of range
        100 V: 2.5 / 6.0 / 10 / 14 ppm + 0.3 ppm of range
        1000 V: 2.5 / 6.0 / 10 / 14 ppm + 0.1 ppm of range
    adders:
      - source: Keysight 3458A data sheet 5965-4971E, DC voltage above 100 V
        checked: true
        above: 100 V
        square_of: 1000 V
        rows: {1000 V: 12 ppm}
      - source: Keysight 3458A data sheet 5965-4971E, DC voltage without a null, under 4 min on the range
        checked: true
        when: not zeroed
        rows: {100 mV: 17 ppm of range, 1 V: 1.7 ppm of range, 10 V: 0.25 ppm of range}
    temperature:
      source: Keysight 3458A data sheet 5965-4971E, DC voltage temperature coefficient with ACAL
      checked: true
      rows:
        100 mV: 0.15 ppm + 1 ppm of range
        1 V: 0.15 ppm + 0.1 ppm of range
        10 V: 0.15 ppm + 0.01 ppm of range
        100 V: 0.15 ppm + 0.1 ppm of range
        1000 V: 0.15 ppm + 0.01 ppm of range
    linearity:
      source: Keysight 3458A data sheet 5965-4971E, DC voltage transfer accuracy
      checked: true
      rows:
        100 mV: 0.5 ppm + 0.5 ppm of range
        1 V: 0.3 ppm + 0.1 ppm of range
        10 V: 0.05 ppm + 0.05 ppm of range
        100 V: 0.5 ppm + 0.1 ppm of range
        1000 V: 1.5 ppm + 0.05 ppm of range

  dc_current:
    ports: {input: amps}
    autocal: [DCV, OHMS]
    headroom: 0.1 %
    ranges:
      - {range: 100 nA, up_to: 120 nA, resolution: 1 pA, resistance: 545.2 kΩ}
      - {range: 1 µA, up_to: 1.2 µA, resolution: 1 pA, resistance: 45.2 kΩ}
      - {range: 10 µA, up_to: 12 µA, resolution: 1 pA, resistance: 5.2 kΩ}
      - {range: 100 µA, up_to: 120 µA, resolution: 10 pA, resistance: 730 Ω}
      - {range: 1 mA, up_to: 1.2 mA, resolution: 100 pA, resistance: 100 Ω}
      - {range: 10 mA, up_to: 12 mA, resolution: 1 nA, resistance: 10 Ω}
      # On these two the burden voltage, 0.25 V and 1.5 V, is more than the shunt alone drops.
      - {range: 100 mA, up_to: 120 mA, resolution: 10 nA, resistance: 2.5 Ω}
      - {range: 1 A, up_to: 1.05 A, resolution: 100 nA, resistance: 1.5 Ω}
    accuracy:
      source: Agilent 3458A manual, appendix A, DC current (typical only, up to the 10 µA range)
      checked: true
      intervals: [24 h, 90 days, 1 year, 2 years]
      valid_with: {nplc: 100}
      rows:
        100 nA: 10 / 30 / 30 / 35 ppm + 400 ppm of range
        1 µA: 10 / 15 / 20 / 25 ppm + 40 ppm of range
        10 µA: 10 / 15 / 20 / 25 ppm + 7 / 10 / 10 / 10 ppm of range
        100 µA: 10 / 15 / 20 / 25 ppm + 6 / 8 / 8 / 8 ppm of range
        1 mA: 10 / 15 / 20 / 25 ppm + 4 / 5 / 5 / 5 ppm of range
        10 mA: 10 / 15 / 20 / 25 ppm + 4 / 5 / 5 / 5 ppm of range
        100 mA: 25 / 30 / 35 / 40 ppm + 4 / 5 / 5 / 5 ppm of range
        1 A: 100 / 100 / 110 / 115 ppm + 10 ppm of range
    temperature:
      source: Agilent 3458A manual, appendix A, DC current temperature coefficient with ACAL
      checked: true
      rows:
        100 nA: 2 ppm + 50 ppm of range
        1 µA: 2 ppm + 5 ppm of range
        10 µA: 2 ppm + 1 ppm of range
        100 µA: 2 ppm + 1 ppm of range
        1 mA: 2 ppm + 1 ppm of range
        10 mA: 2 ppm + 1 ppm of range
        100 mA: 2 ppm + 1 ppm of range
        1 A: 2 ppm + 2 ppm of range

  ac_voltage:
    ports: {input: volts}
    autocal: [DCV, AC]
    headroom: 0.1 %
    specified_from: 12 %  # a tenth of full scale
    ranges:
      - {range: 10 mV, from: 1.2 mV, up_to: 12 mV, resolution: 10 nV, resistance: 1 MΩ}
      - {range: 100 mV, up_to: 120 mV, resolution: 10 nV, resistance: 1 MΩ}
      - {range: 1 V, up_to: 1.2 V, resolution: 100 nV, resistance: 1 MΩ}
      - {range: 10 V, up_to: 12 V, resolution: 1 µV, resistance: 1 MΩ}
      - {range: 100 V, up_to: 120 V, resolution: 10 µV, resistance: 1 MΩ}
      - {range: 1000 V, up_to: 700 V, resolution: 100 µV, resistance: 1 MΩ}
    accuracy:
      - source: Keysight 3458A data sheet 5965-4971E, synchronous AC voltage, ACBAND up to 2 MHz
        checked: true
        intervals: [24 h, 90 days, 1 year, 2 years]
        valid_with: {method: sync, wideband: false}
        rows:
          10 mV:
            1 Hz to 40 Hz: 0.03 % + 0.03 % of range
            40 Hz to 1 kHz: 0.02 % + 0.011 % of range
            1 kHz to 20 kHz: 0.03 % + 0.011 % of range
            20 kHz to 50 kHz: 0.1 % + 0.011 % of range
            50 kHz to 100 kHz: 0.5 % + 0.011 % of range
            100 kHz to 300 kHz: 4.0 % + 0.02 % of range
          100 mV, 1 V, 10 V:
            1 Hz to 40 Hz: 0.007 % + 0.004 % of range
            40 Hz to 1 kHz: 0.007 % + 0.002 % of range
            1 kHz to 20 kHz: 0.014 % + 0.002 % of range
            20 kHz to 50 kHz: 0.03 % + 0.002 % of range
            50 kHz to 100 kHz: 0.08 % + 0.002 % of range
            100 kHz to 300 kHz: 0.3 % + 0.01 % of range
            300 kHz to 1 MHz: 1 % + 0.01 % of range
            1 MHz to 2 MHz: 1.5 % + 0.01 % of range
          100 V:
            1 Hz to 40 Hz: 0.02 % + 0.004 % of range
            40 Hz to 1 kHz: 0.02 % + 0.002 % of range
            1 kHz to 20 kHz: 0.02 % + 0.002 % of range
            20 kHz to 50 kHz: 0.035 % + 0.002 % of range
            50 kHz to 100 kHz: 0.12 % + 0.002 % of range
            100 kHz to 300 kHz: 0.4 % + 0.01 % of range
            300 kHz to 1 MHz: 1.5 % + 0.01 % of range
          1000 V:
            1 Hz to 40 Hz: 0.04 % + 0.004 % of range
            40 Hz to 1 kHz: 0.04 % + 0.002 % of range
            1 kHz to 20 kHz: 0.06 % + 0.002 % of range
            20 kHz to 50 kHz: 0.12 % + 0.002 % of range
            50 kHz to 100 kHz: 0.3 % + 0.002 % of range
      - source: Keysight 3458A data sheet 5965-4971E, synchronous AC voltage, ACBAND above 2 MHz
        checked: true
        intervals: [24 h, 90 days, 1 year, 2 years]
        valid_with: {method: sync, wideband: true}
        rows:
          10 mV:
            45 Hz to 100 kHz: 0.09 % + 0.06 % of range
            100 kHz to 1 MHz: 1.2 % + 0.05 % of range
            1 MHz to 4 MHz: 7 % + 0.07 % of range
            4 MHz to 8 MHz: 20 % + 0.08 % of range
          100 mV, 1 V, 10 V:
            45 Hz to 100 kHz: 0.09 % + 0.06 % of range
            100 kHz to 1 MHz: 2.0 % + 0.05 % of range
            1 MHz to 4 MHz: 4 % + 0.07 % of range
            4 MHz to 8 MHz: 4 % + 0.08 % of range
            8 MHz to 10 MHz: 15 % + 0.1 % of range
          100 V:
            45 Hz to 100 kHz: 0.12 % + 0.002 % of range
          1000 V:
            45 Hz to 100 kHz: 0.3 % + 0.01 % of range
    adders:
      - source: 3458A calibration manual 03458-90017, page 87, AC resolution error of a sine wave
        checked: true
        name: RES setting
        valid_with: {method: sync}
        limit: 100 %
        times: resolution
      - source: 3458A calibration manual 03458-90017, page 87, AC error from a 50 Ω source
        checked: true
        when: 50 Ω source
        limit: 0.005 %
    temperature:
      # The data sheet gives less than half of this; the larger figure is kept.
      source: 3458A calibration manual 03458-90017, synchronous AC voltage temperature coefficient
      checked: true
      rows:
        10 mV: 0.003 % + 0.02 % of range
        100 mV, 1 V, 10 V, 100 V, 1000 V: 0.0025 % + 0.0001 % of range

  resistance:
    ports: {input: volts, sense: sense}
    autocal: [DCV, OHMS]
    headroom: 0.1 %
    ranges:
      - {range: 10 Ω, up_to: 12 Ω, resolution: 10 µΩ, test_current: 10 mA}
      - {range: 100 Ω, up_to: 120 Ω, resolution: 10 µΩ, test_current: 1 mA}
      - {range: 1 kΩ, up_to: 1.2 kΩ, resolution: 100 µΩ, test_current: 1 mA}
      - {range: 10 kΩ, up_to: 12 kΩ, resolution: 1 mΩ, test_current: 100 µA}
      - {range: 100 kΩ, up_to: 120 kΩ, resolution: 10 mΩ, test_current: 50 µA}
      - {range: 1 MΩ, up_to: 1.2 MΩ, resolution: 100 mΩ, test_current: 5 µA}
      - {range: 10 MΩ, up_to: 12 MΩ, resolution: 1 Ω, test_current: 500 nA}
      - {range: 100 MΩ, up_to: 120 MΩ, resolution: 10 Ω, test_current: 500 nA}
      - {range: 1 GΩ, up_to: 1.2 GΩ, resolution: 100 Ω, test_current: 500 nA}
    accuracy:
      source: 3458A calibration manual 03458-90017, four-wire resistance
      checked: true
      intervals: [24 h, 90 days, 1 year, 2 years]
      valid_with: {nplc: 100, offset_compensation: true}
      rows:
        10 Ω: 5 / 15 / 15 / 20 ppm + 3 / 5 / 5 / 10 ppm of range
        100 Ω: 3 / 10 / 12 / 20 ppm + 3 / 5 / 5 / 10 ppm of range
        1 kΩ: 2 / 8 / 10 / 15 ppm + 0.2 / 0.5 / 0.5 / 1 ppm of range
        10 kΩ: 2 / 8 / 10 / 15 ppm + 0.2 / 0.5 / 0.5 / 1 ppm of range
        100 kΩ: 2 / 8 / 10 / 15 ppm + 0.2 / 0.5 / 0.5 / 1 ppm of range
        1 MΩ: 10 / 12 / 15 / 20 ppm + 1 / 2 / 2 / 4 ppm of range
        10 MΩ: 50 / 50 / 50 / 75 ppm + 5 / 10 / 10 / 10 ppm of range
        100 MΩ: 500 / 500 / 500 / 1000 ppm + 10 ppm of range
        1 GΩ: 5000 / 5000 / 5000 / 10000 ppm + 10 ppm of range
    adders:
      source: 3458A calibration manual 03458-90017, two-wire resistance
      checked: true
      when: two-wire
      intervals: [24 h, 90 days, 1 year, 2 years]
      limit: 50 / 150 / 250 / 500 mΩ
    temperature:
      source: 3458A calibration manual 03458-90017, resistance temperature coefficient with ACAL
      checked: true
      rows:
        10 Ω: 1 ppm + 1 ppm of range
        100 Ω: 1 ppm + 1 ppm of range
        1 kΩ: 1 ppm + 0.1 ppm of range
        10 kΩ: 1 ppm + 0.1 ppm of range
        100 kΩ: 1 ppm + 0.1 ppm of range
        1 MΩ: 1 ppm + 1 ppm of range
        10 MΩ: 5 ppm + 2 ppm of range
        100 MΩ: 25 ppm + 2 ppm of range
        1 GΩ: 250 ppm + 2 ppm of range

  ac_current:  # above 5 kHz its limits are only typical, and are left out
    ports: {input: amps}
    autocal: [DCV, OHMS, AC]
    headroom: 0.1 %
    specified_from: 6 %
    ranges:
      - {range: 100 µA, from: 6 µA, up_to: 120 µA, resolution: 100 pA, resistance: 1 kΩ}
      - {range: 1 mA, up_to: 1.2 mA, resolution: 1 nA, resistance: 100 Ω}
      - {range: 10 mA, up_to: 12 mA, resolution: 10 nA, resistance: 10 Ω}
      - {range: 100 mA, up_to: 120 mA, resolution: 100 nA, resistance: 2.5 Ω}
      - {range: 1 A, up_to: 1.05 A, resolution: 1 µA, resistance: 1.5 Ω}
    accuracy:
      source: 3458A calibration manual 03458-90017, page 91, AC current
      checked: true
      intervals: [24 h, 90 days, 1 year, 2 years]
      heading: "% of reading + % of range"
      rows:
        100 µA: {10 Hz to 20 Hz: 0.4 + 0.03, 20 Hz to 45 Hz: 0.15 + 0.03, 45 Hz to 1 kHz: 0.06 + 0.03}
        1 mA, 10 mA, 100 mA: {10 Hz to 20 Hz: 0.4 + 0.02, 20 Hz to 45 Hz: 0.15 + 0.02, 45 Hz to 100 Hz: 0.06 + 0.02, 100 Hz to 5 kHz: 0.03 + 0.02}
        1 A: {10 Hz to 20 Hz: 0.4 + 0.02, 20 Hz to 45 Hz: 0.16 + 0.02, 45 Hz to 100 Hz: 0.08 + 0.02, 100 Hz to 5 kHz: 0.1 + 0.02}

  frequency:  # the ranges are those of the display, with a gate of 1 s
    ports: {input: volts}
    autocal: [DCV, AC]
    over_range: 20 %
    ranges:
      - {range: 40 Hz, from: 1 Hz, resolution: 10 µHz, resistance: 1 MΩ}
      - {range: 1 kHz, resolution: 100 µHz, resistance: 1 MΩ}
      - {range: 100 kHz, resolution: 10 mHz, resistance: 1 MΩ}
      - {range: 10 MHz, resolution: 1 Hz, resistance: 1 MΩ}
    accuracy:
      source: 3458A calibration manual 03458-90017, page 92, frequency
      checked: true
      intervals: [24 h, 90 days, 1 year, 2 years]
      rows:
        40 Hz: 0.05 %
        1 kHz, 100 kHz, 10 MHz: 0.01 %
