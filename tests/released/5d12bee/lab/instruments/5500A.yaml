# The limits are absolute and hold within 5 °C of the calibration temperature. Except for
# resistance, the resolutions, loads and compliance voltages are from memory. Where the compliance
# falls across a range, its lowest figure is given.
maker: Fluke
model: 5500A
description: Multi-product calibrator
driver: fluke-5500a
warm_up: 30 min
zero_every: 7 days

ports:
  normal: {terminals: [NORMAL HI, NORMAL LO]}
  aux: {terminals: [AUX HI, AUX LO]}
  thermocouple: {terminals: [TC +, TC −]}

sources:
  dc_voltage:
    ports: {output: normal}
    ranges:
      - {range: 330 mV, name: DC330MV, up_to: 329.9999 mV, resolution: 0.1 µV, resistance: 50 Ω}
      - {range: 3.3 V, name: DC3_3V, up_to: 3.299999 V, resolution: 1 µV, max_current: 10 mA}
      - {range: 33 V, name: DC33V, up_to: 32.99999 V, resolution: 10 µV, max_current: 10 mA}
      - {range: 330 V, name: DC330V, up_to: 329.9999 V, resolution: 100 µV, max_current: 5 mA}
      - {range: 1000 V, name: DC1000V, up_to: 1020.000 V, resolution: 1 mV, max_current: 5 mA}
    accuracy:
      - source: Fluke 5500A DC voltage, 1 year, as a driver for the 5500E gives it
        checked: false
        intervals: 1 year
        confidence: 99 %
        rows:
          330 mV: 0.006 % + 3 µV
          3.3 V: 0.005 % + 5 µV
          33 V: 0.005 % + 50 µV
          330 V: 0.0055 % + 500 µV
          1000 V: 0.0055 % + 1500 µV
      - source: Fluke 5500A DC voltage, 90 days, from memory
        checked: false
        intervals: 90 days
        confidence: 99 %
        rows:
          330 mV: 0.005 % + 3 µV
          3.3 V: 0.004 % + 5 µV
          33 V: 0.004 % + 50 µV
          330 V: 0.0045 % + 500 µV
          1000 V: 0.0045 % + 1500 µV
    temperature: &tenth
      source: Fluke 5500A temperature coefficient, from memory
      checked: false
      limit: 10 % of accuracy

  dc_current:
    ports: {output: aux}
    ranges:
      - {range: 3.3 mA, name: DC3_3MA_A, up_to: 3.29999 mA, resolution: 0.01 µA, compliance: 4.5 V}
      - {range: 33 mA, name: DC33MA_A, up_to: 32.9999 mA, resolution: 0.1 µA, compliance: 4.5 V}
      - {range: 330 mA, name: DC330MA_A, up_to: 329.999 mA, resolution: 1 µA, compliance: 3.0 V}
      - {range: 2.2 A, name: DC2_2A_A, up_to: 2.19999 A, resolution: 10 µA, compliance: 3.4 V}
      - {range: 11 A, name: DC11A_A, up_to: 11 A, resolution: 100 µA, compliance: 2.5 V}
    accuracy:
      - source: Fluke 5500A DC current, 1 year, as a driver for the 5500E gives it
        checked: false
        intervals: 1 year
        confidence: 99 %
        rows:
          3.3 mA: 0.013 % + 0.05 µA
          33 mA: 0.010 % + 0.25 µA
          330 mA: 0.010 % + 3.3 µA
          2.2 A: 0.030 % + 44 µA
          11 A: 0.060 % + 330 µA
      - source: Fluke 5500A DC current, 90 days, from memory
        checked: false
        intervals: 90 days
        confidence: 99 %
        rows:
          3.3 mA: 0.010 % + 0.05 µA
          33 mA: 0.008 % + 0.25 µA
          330 mA: 0.008 % + 3.3 µA
          2.2 A: 0.023 % + 44 µA
          11 A: 0.038 % + 330 µA
    temperature: *tenth

  ac_voltage:
    ports: {output: normal}
    ranges:
      - {range: 33 mV, name: AC33MV, from: 1 mV, up_to: 32.999 mV, resolution: 1 µV, resistance: 50 Ω}
      - {range: 330 mV, name: AC330MV, from: 33 mV, up_to: 329.999 mV, resolution: 1 µV, resistance: 50 Ω}
      - {range: 3.3 V, name: AC3_3V, from: 0.33 V, up_to: 3.29999 V, resolution: 10 µV, max_current: 10 mA}
      - {range: 33 V, name: AC33V, from: 3.3 V, up_to: 32.9999 V, resolution: 100 µV, max_current: 10 mA}
      - {range: 330 V, name: AC330V, from: 33 V, up_to: 329.999 V, resolution: 1 mV, max_current: 5 mA}
      - {range: 1000 V, name: AC1000V, from: 330 V, up_to: 1020 V, resolution: 10 mV, max_current: 2 mA}
    accuracy:
      - source: Fluke 5500A AC voltage, 1 year, as a driver for the 5500E gives it
        checked: false
        intervals: 1 year
        confidence: 99 %
        rows:
          33 mV:
            10 Hz to 45 Hz: 0.35 % + 20 µV
            45 Hz to 10 kHz: 0.15 % + 20 µV
            10 kHz to 20 kHz: 0.20 % + 20 µV
            20 kHz to 50 kHz: 0.25 % + 20 µV
            50 kHz to 100 kHz: 0.35 % + 33 µV
            100 kHz to 500 kHz: 1.0 % + 60 µV
          330 mV:
            10 Hz to 45 Hz: 0.25 % + 50 µV
            45 Hz to 10 kHz: 0.05 % + 20 µV
            10 kHz to 20 kHz: 0.10 % + 20 µV
            20 kHz to 50 kHz: 0.16 % + 40 µV
            50 kHz to 100 kHz: 0.24 % + 170 µV
            100 kHz to 500 kHz: 0.70 % + 330 µV
          3.3 V:
            10 Hz to 45 Hz: 0.15 % + 250 µV
            45 Hz to 10 kHz: 0.03 % + 60 µV
            10 kHz to 20 kHz: 0.08 % + 60 µV
            20 kHz to 50 kHz: 0.14 % + 300 µV
            50 kHz to 100 kHz: 0.24 % + 1.7 mV
            100 kHz to 500 kHz: 0.50 % + 3.3 mV
          33 V:
            10 Hz to 45 Hz: 0.15 % + 2.5 mV
            45 Hz to 10 kHz: 0.04 % + 600 µV
            10 kHz to 20 kHz: 0.08 % + 2.6 mV
            20 kHz to 50 kHz: 0.19 % + 5 mV
            50 kHz to 100 kHz: 0.24 % + 17 mV
          330 V:
            45 Hz to 1 kHz: 0.05 % + 6.6 mV
            1 kHz to 10 kHz: 0.08 % + 15 mV
            10 kHz to 20 kHz: 0.09 % + 33 mV  # the driver has 17 mV; the larger figure, from memory, is kept
          1000 V:
            45 Hz to 1 kHz: 0.05 % + 80 mV
            1 kHz to 5 kHz: 0.20 % + 100 mV
            5 kHz to 10 kHz: 0.20 % + 500 mV
      - source: Fluke 5500A AC voltage, 90 days, from memory
        checked: false
        intervals: 90 days
        confidence: 99 %
        rows:
          33 mV:
            10 Hz to 45 Hz: 0.26 % + 20 µV
            45 Hz to 10 kHz: 0.11 % + 20 µV
            10 kHz to 20 kHz: 0.15 % + 20 µV
            20 kHz to 50 kHz: 0.19 % + 20 µV
            50 kHz to 100 kHz: 0.26 % + 33 µV
            100 kHz to 500 kHz: 0.75 % + 60 µV
          330 mV:
            10 Hz to 45 Hz: 0.19 % + 50 µV
            45 Hz to 10 kHz: 0.04 % + 20 µV
            10 kHz to 20 kHz: 0.08 % + 20 µV
            20 kHz to 50 kHz: 0.12 % + 40 µV
            50 kHz to 100 kHz: 0.17 % + 170 µV
            100 kHz to 500 kHz: 0.53 % + 330 µV
          3.3 V:
            10 Hz to 45 Hz: 0.11 % + 250 µV
            45 Hz to 10 kHz: 0.02 % + 60 µV
            10 kHz to 20 kHz: 0.06 % + 60 µV
            20 kHz to 50 kHz: 0.10 % + 300 µV
            50 kHz to 100 kHz: 0.17 % + 1.7 mV
            100 kHz to 500 kHz: 0.38 % + 3.3 mV
          33 V:
            10 Hz to 45 Hz: 0.11 % + 2.5 mV
            45 Hz to 10 kHz: 0.03 % + 600 µV
            10 kHz to 20 kHz: 0.06 % + 2.6 mV
            20 kHz to 50 kHz: 0.14 % + 5 mV
            50 kHz to 100 kHz: 0.17 % + 17 mV
          330 V:
            45 Hz to 1 kHz: 0.04 % + 6.6 mV
            1 kHz to 10 kHz: 0.06 % + 15 mV
            10 kHz to 20 kHz: 0.07 % + 33 mV
          1000 V:
            45 Hz to 1 kHz: 0.04 % + 80 mV
            1 kHz to 5 kHz: 0.15 % + 100 mV
            5 kHz to 10 kHz: 0.15 % + 500 mV
    temperature: *tenth

  resistance:
    ports: {output: normal, sense: aux}
    ranges:
      - {range: 11 Ω, name: R11OHM, up_to: 10.99 Ω, resolution: 0.001 Ω, test_current: 1 mA to 125 mA}
      - {range: 33 Ω, name: R33OHM, up_to: 32.999 Ω, resolution: 0.001 Ω, test_current: 1 mA to 125 mA}
      - {range: 110 Ω, name: R110OHM, up_to: 109.999 Ω, resolution: 0.001 Ω, test_current: 1 mA to 70 mA}
      - {range: 330 Ω, name: R330OHM, up_to: 329.999 Ω, resolution: 0.001 Ω, test_current: 1 mA to 40 mA}
      - {range: 1.1 kΩ, name: R1_1KOHM, up_to: 1.09999 kΩ, resolution: 0.01 Ω, test_current: 250 µA to 18 mA}
      - {range: 3.3 kΩ, name: R3_3KOHM, up_to: 3.29999 kΩ, resolution: 0.01 Ω, test_current: 250 µA to 5 mA}
      - {range: 11 kΩ, name: R11KOHM, up_to: 10.9999 kΩ, resolution: 0.1 Ω, test_current: 25 µA to 1.8 mA}
      - {range: 33 kΩ, name: R33KOHM, up_to: 32.9999 kΩ, resolution: 0.1 Ω, test_current: 25 µA to 500 µA}
      - {range: 110 kΩ, name: R110KOHM, up_to: 109.999 kΩ, resolution: 1 Ω, test_current: 2.5 µA to 180 µA}
      - {range: 330 kΩ, name: R330KOHM, up_to: 329.999 kΩ, resolution: 1 Ω, test_current: 2.5 µA to 50 µA, sense: false}
      - {range: 1.1 MΩ, name: R1_1MOHM, up_to: 1.09999 MΩ, resolution: 10 Ω, test_current: 250 nA to 18 µA, sense: false}
      - {range: 3.3 MΩ, name: R3_3MOHM, up_to: 3.29999 MΩ, resolution: 10 Ω, test_current: 250 nA to 5 µA, sense: false}
      - {range: 11 MΩ, name: R11MOHM, up_to: 10.9999 MΩ, resolution: 100 Ω, test_current: 25 nA to 1.8 µA, sense: false}
      - {range: 33 MΩ, name: R33MOHM, up_to: 32.9999 MΩ, resolution: 100 Ω, test_current: 25 nA to 500 nA, sense: false}
      - {range: 110 MΩ, name: R110MOHM, up_to: 109.999 MΩ, resolution: 1000 Ω, test_current: 2.5 nA to 180 nA, sense: false}
      - {range: 330 MΩ, name: R330MOHM, up_to: 330 MΩ, resolution: 1000 Ω, test_current: 2.5 nA to 60 nA, sense: false}
    accuracy:
      source: Fluke 5500A service manual, page 1-9, resistance
      checked: true  # the figures; the confidence level is from memory
      intervals: [90 days, 1 year]
      confidence: 99 %
      rows:
        11 Ω: 0.009 / 0.012 % + 0.008 Ω
        33 Ω: 0.009 / 0.012 % + 0.015 Ω
        110 Ω: 0.007 / 0.009 % + 0.015 Ω
        330 Ω: 0.007 / 0.009 % + 0.015 Ω
        1.1 kΩ: 0.007 / 0.009 % + 0.06 Ω
        3.3 kΩ: 0.007 / 0.009 % + 0.06 Ω
        11 kΩ: 0.007 / 0.009 % + 0.6 Ω
        33 kΩ: 0.007 / 0.009 % + 0.6 Ω
        110 kΩ: 0.008 / 0.011 % + 6 Ω
        330 kΩ: 0.009 / 0.012 % + 6 Ω
        1.1 MΩ: 0.011 / 0.015 % + 55 Ω
        3.3 MΩ: 0.011 / 0.015 % + 55 Ω
        11 MΩ: 0.045 / 0.06 % + 550 Ω
        33 MΩ: 0.075 / 0.1 % + 550 Ω
        110 MΩ: 0.4 / 0.5 % + 5500 Ω
        330 MΩ: 0.4 / 0.5 % + 16500 Ω
    adders:
      - source: Fluke 5500A service manual, page 1-9, resistance floor below the least test current
        checked: true
        name: test current
        times: least_current / test_current - 1
        rows:
          11 Ω: 0.008 Ω
          33 Ω, 110 Ω, 330 Ω: 0.015 Ω
          1.1 kΩ, 3.3 kΩ: 0.06 Ω
          11 kΩ, 33 kΩ: 0.6 Ω
          110 kΩ, 330 kΩ: 6 Ω
          1.1 MΩ, 3.3 MΩ: 55 Ω
          11 MΩ, 33 MΩ: 550 Ω
          110 MΩ: 5500 Ω
          330 MΩ: 16500 Ω
      - source: Fluke 5500A service manual, page 1-9, resistance
        checked: true
        when: uncompensated
        caution: with no compensation its limits hold at its own posts, so the leads are not counted
        rows:
          11 Ω, 33 Ω, 110 Ω, 330 Ω, 1.1 kΩ, 3.3 kΩ, 11 kΩ, 33 kΩ: 0 Ω
    temperature: *tenth

  ac_current:
    ports: {output: aux}
    ranges:
      - {range: 330 µA, name: AC330UA_A, from: 29 µA, up_to: 329.99 µA, resolution: 10 nA, compliance: 3 V}
      - {range: 3.3 mA, name: AC3_3MA_A, from: 330 µA, up_to: 3.2999 mA, resolution: 100 nA, compliance: 3 V}
      - {range: 33 mA, name: AC33MA_A, from: 3.3 mA, up_to: 32.999 mA, resolution: 1 µA, compliance: 3 V}
      - {range: 330 mA, name: AC330MA_A, from: 33 mA, up_to: 329.99 mA, resolution: 10 µA, compliance: 2 V}
      - {range: 2.2 A, name: AC2_2A_A, from: 330 mA, up_to: 2.19999 A, resolution: 10 µA, compliance: 2 V}
      - {range: 11 A, name: AC11A_A, from: 2.2 A, resolution: 100 µA, compliance: 1.25 V}
    accuracy:
      source: Fluke 5500A AC current, 1 year, as a driver for the 5500E gives it
      checked: false
      intervals: 1 year
      confidence: 99 %
      rows:
        330 µA:
          10 Hz to 20 Hz: 0.25 % + 0.15 µA
          20 Hz to 45 Hz: 0.125 % + 0.15 µA
          45 Hz to 1 kHz: 0.125 % + 0.25 µA
          1 kHz to 5 kHz: 0.4 % + 0.15 µA
          5 kHz to 10 kHz: 1.25 % + 0.15 µA
        3.3 mA:
          10 Hz to 20 Hz: 0.2 % + 0.3 µA
          20 Hz to 45 Hz: 0.1 % + 0.3 µA
          45 Hz to 1 kHz: 0.1 % + 0.3 µA
          1 kHz to 5 kHz: 0.2 % + 0.3 µA
          5 kHz to 10 kHz: 0.6 % + 0.3 µA
        33 mA:
          10 Hz to 20 Hz: 0.2 % + 3 µA
          20 Hz to 45 Hz: 0.1 % + 3 µA
          45 Hz to 1 kHz: 0.09 % + 3 µA
          1 kHz to 5 kHz: 0.2 % + 3 µA
          5 kHz to 10 kHz: 0.6 % + 3 µA
        330 mA:
          10 Hz to 20 Hz: 0.2 % + 30 µA
          20 Hz to 45 Hz: 0.1 % + 30 µA
          45 Hz to 1 kHz: 0.09 % + 30 µA
          1 kHz to 5 kHz: 0.2 % + 30 µA
          5 kHz to 10 kHz: 0.6 % + 30 µA
        2.2 A:
          10 Hz to 20 Hz: 0.2 % + 300 µA
          20 Hz to 45 Hz: 0.2 % + 300 µA
          45 Hz to 1 kHz: 0.1 % + 300 µA
          1 kHz to 5 kHz: 0.75 % + 300 µA
        11 A:
          45 Hz to 65 Hz: 0.06 % + 2000 µA
          65 Hz to 500 Hz: 0.1 % + 2000 µA
          500 Hz to 1 kHz: 0.33 % + 2000 µA
    temperature: *tenth

  capacitance:
    ports: {output: normal, sense: aux}
    ranges:
      - {range: 0.5 nF, name: C500PF, from: 0.33 nF, up_to: 0.4999 nF, resolution: 0.1 pF, sense: false}
      - {range: 1.1 nF, name: C1_1NF, from: 0.5 nF, up_to: 1.0999 nF, resolution: 0.1 pF, sense: false}
      - {range: 3.3 nF, name: C3_3NF, from: 1.1 nF, up_to: 3.2999 nF, resolution: 0.1 pF, sense: false}
      - {range: 11 nF, name: C11NF, from: 3.3 nF, up_to: 10.999 nF, resolution: 1 pF, sense: false}
      - {range: 33 nF, name: C33NF, from: 11 nF, up_to: 32.999 nF, resolution: 1 pF, sense: false}
      - {range: 110 nF, name: C110NF, from: 33 nF, up_to: 109.99 nF, resolution: 10 pF, sense: false}
      - {range: 330 nF, name: C330NF, from: 110 nF, up_to: 329.99 nF, resolution: 10 pF}
      - {range: 1.1 µF, name: C1_1UF, from: 330 nF, up_to: 1.0999 µF, resolution: 100 pF}
      - {range: 3.3 µF, name: C3_3UF, from: 1.1 µF, up_to: 3.2999 µF, resolution: 100 pF}
      - {range: 11 µF, name: C11UF, from: 3.3 µF, up_to: 10.999 µF, resolution: 1 nF}
      - {range: 33 µF, name: C33UF, from: 11 µF, up_to: 32.999 µF, resolution: 1 nF}
      - {range: 110 µF, name: C110UF, from: 33 µF, up_to: 109.99 µF, resolution: 10 nF}
      - {range: 330 µF, name: C330UF, from: 110 µF, up_to: 329.99 µF, resolution: 10 nF}
      - {range: 1.1 mF, name: C1_1MF, from: 330 µF, up_to: 1.1 mF, resolution: 100 nF}
    accuracy:
      source: Fluke 5500A capacitance, 1 year, as a driver for the 5500E gives it
      checked: false
      intervals: 1 year
      confidence: 99 %
      rows:
        0.5 nF: 0.5 % + 0.01 nF
        1.1 nF: 0.5 % + 0.01 nF
        3.3 nF: 0.5 % + 0.01 nF
        11 nF: 0.5 % + 0.01 nF
        33 nF: 0.25 % + 0.1 nF
        110 nF: 0.25 % + 0.1 nF
        330 nF: 0.25 % + 0.3 nF
        1.1 µF: 0.25 % + 1 nF
        3.3 µF: 0.35 % + 3 nF
        11 µF: 0.35 % + 10 nF
        33 µF: 0.4 % + 30 nF
        110 µF: 0.5 % + 100 nF
        330 µF: 0.7 % + 300 nF
        1.1 mF: 1 % + 300 nF

  frequency:  # of an AC voltage
    ports: {output: normal}
    ranges:
      - {range: 120 Hz, from: 0.01 Hz, up_to: 119.99 Hz, resolution: 0.01 Hz}
      - {range: 1.2 kHz, up_to: 1199.9 Hz, resolution: 0.1 Hz}
      - {range: 10 kHz, up_to: 9.999 kHz, resolution: 1 Hz}
      - {range: 12 kHz, up_to: 11.999 kHz, resolution: 1 Hz}
      - {range: 120 kHz, up_to: 119.99 kHz, resolution: 10 Hz}
      - {range: 1.2 MHz, up_to: 1199.9 kHz, resolution: 100 Hz}
      - {range: 2 MHz, resolution: 1 kHz}
    accuracy:
      source: Fluke 5500A frequency, 1 year, as a driver for the 5500E gives it
      checked: false
      intervals: 1 year
      confidence: 99 %
      rows:
        120 Hz, 1.2 kHz, 10 kHz: 25 ppm + 1 mHz
        12 kHz, 120 kHz, 1.2 MHz, 2 MHz: 25 ppm + 15 mHz

  temperature:  # type K, without the wire's own error
    ports: {output: thermocouple}
    ranges:
      - {range: -100 °C, from: -200 °C, resolution: 0.1 °C}
      - {range: -25 °C, from: -100 °C, resolution: 0.1 °C}
      - {range: 120 °C, from: -25 °C, resolution: 0.1 °C}
      - {range: 1000 °C, from: 120 °C, resolution: 0.1 °C}
      - {range: 1372 °C, from: 1000 °C, resolution: 0.1 °C}
    accuracy:
      source: Fluke 5500A type K thermocouple, 1 year, as a driver for the 5500E gives it
      checked: false
      intervals: 1 year
      confidence: 99 %
      rows:
        -100 °C: 0.33 °C
        -25 °C: 0.18 °C
        120 °C: 0.16 °C
        1000 °C: 0.26 °C
        1372 °C: 0.40 °C

  temperature_j:  # type J, without the wire's own error
    ports: {output: thermocouple}
    ranges:
      - {range: -100 °C, from: -210 °C, resolution: 0.1 °C}
      - {range: -30 °C, from: -100 °C, resolution: 0.1 °C}
      - {range: 150 °C, from: -30 °C, resolution: 0.1 °C}
      - {range: 760 °C, from: 150 °C, resolution: 0.1 °C}
      - {range: 1200 °C, from: 760 °C, resolution: 0.1 °C}
    accuracy:
      source: Fluke 5500A type J thermocouple, 1 year, as a driver for the 5500E gives it
      checked: false
      intervals: 1 year
      confidence: 99 %
      rows:
        -100 °C: 0.27 °C
        -30 °C: 0.16 °C
        150 °C: 0.14 °C
        760 °C: 0.17 °C
        1200 °C: 0.23 °C

  temperature_t:  # type T, without the wire's own error
    ports: {output: thermocouple}
    ranges:
      - {range: -150 °C, from: -250 °C, resolution: 0.1 °C}
      - {range: 0 °C, from: -150 °C, resolution: 0.1 °C}
      - {range: 120 °C, from: 0 °C, resolution: 0.1 °C}
      - {range: 400 °C, from: 120 °C, resolution: 0.1 °C}
    accuracy:
      source: Fluke 5500A type T thermocouple, 1 year, as a driver for the 5500E gives it
      checked: false
      intervals: 1 year
      confidence: 99 %
      rows:
        -150 °C: 0.63 °C
        0 °C: 0.24 °C
        120 °C: 0.16 °C
        400 °C: 0.14 °C
