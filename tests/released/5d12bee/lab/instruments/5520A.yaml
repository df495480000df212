# The limits are absolute and hold within 5 °C of the calibration temperature. No range has a
# 'name', because those that it answers with are not known. The steps of capacitance are from memory.
maker: Fluke
model: 5520A
description: Multi-product calibrator
driver: fluke-5520a
warm_up: 30 min
zero_every: 7 days

ports:
  normal: {terminals: [NORMAL HI, NORMAL LO]}
  aux: {terminals: [AUX HI, AUX LO]}
  # Above 11 A it allows (60 - °C - amperes) minutes in an hour: this is for 28 °C and 20.5 A.
  high: {terminals: [20A, AUX LO], time_limit: {above: 11 A, most: 11 min, rest: 60 min}}
  thermocouple: {terminals: [TC +, TC −]}

sources:
  dc_voltage:
    ports: {output: normal}
    ranges:
      - {range: 330 mV, up_to: 329.9999 mV, resolution: 0.1 µV, resistance: 65 Ω}
      - {range: 3.3 V, up_to: 3.299999 V, resolution: 1 µV, max_current: 10 mA}
      - {range: 33 V, up_to: 32.99999 V, resolution: 10 µV, max_current: 10 mA}
      - {range: 330 V, up_to: 329.9999 V, resolution: 100 µV, max_current: 5 mA}
      - {range: 1000 V, up_to: 1020 V, resolution: 1 mV, max_current: 5 mA}
    accuracy:
      source: Fluke 5520A service manual, DC voltage, at second hand
      checked: false
      intervals: [90 days, 1 year]
      confidence: 99 %
      rows:
        330 mV: 15 / 20 ppm + 1 µV
        3.3 V: 9 / 11 ppm + 2 µV
        33 V: 10 / 12 ppm + 20 µV
        330 V: 15 / 18 ppm + 150 µV
        1000 V: 15 / 18 ppm + 1500 µV
    temperature: &tenth
      source: Fluke 5522A specifications, temperature coefficient
      checked: true
      limit: 10 % of accuracy

  dc_current:
    ports: {output: aux}
    ranges:
      - {range: 330 µA, up_to: 329.999 µA, resolution: 1 nA, compliance: 10 V}
      - {range: 3.3 mA, up_to: 3.29999 mA, resolution: 10 nA, compliance: 10 V}
      - {range: 33 mA, up_to: 32.9999 mA, resolution: 0.1 µA, compliance: 7 V}
      - {range: 330 mA, up_to: 329.999 mA, resolution: 1 µA, compliance: 7 V}
      - {range: 1.1 A, up_to: 1.09999 A, resolution: 10 µA, compliance: 6 V}
      - {range: 3 A, up_to: 2.99999 A, resolution: 10 µA, compliance: 6 V}
      - {range: 11 A, from: 3 A, up_to: 10.9999 A, resolution: 100 µA, compliance: 4 V, ports: {output: high}}
      - {range: 20.5 A, from: 11 A, resolution: 100 µA, compliance: 4 V, ports: {output: high}}
    accuracy:
      source: Fluke 5520A service manual, DC current, at second hand
      checked: false
      intervals: 1 year
      confidence: 99 %
      rows:
        330 µA: 150 ppm + 0.02 µA
        3.3 mA: 100 ppm + 0.05 µA
        33 mA: 100 ppm + 0.25 µA
        330 mA: 100 ppm + 2.5 µA
        1.1 A: 200 ppm + 40 µA
        3 A: 380 ppm + 40 µA
        11 A: 500 ppm + 500 µA
        20.5 A: 1000 ppm + 750 µA
    adders:
      source: Fluke 5520A operators manual supplement, DC floor in the first 30 s
      checked: true
      name: first 30 s
      rows: {20.5 A: 750 µA}
    temperature: *tenth

  ac_voltage:
    ports: {output: normal}
    ranges:  # the loads are from memory
      - {range: 33 mV, from: 1 mV, up_to: 32.999 mV, resolution: 1 µV, resistance: 65 Ω}
      - {range: 330 mV, from: 33 mV, up_to: 329.999 mV, resolution: 1 µV, resistance: 65 Ω}
      - {range: 3.3 V, from: 330 mV, up_to: 3.29999 V, resolution: 10 µV, max_current: 10 mA}
      - {range: 33 V, from: 3.3 V, up_to: 32.9999 V, resolution: 100 µV, max_current: 10 mA}
      - {range: 330 V, from: 33 V, up_to: 329.999 V, resolution: 1 mV, max_current: 5 mA}
      - {range: 1020 V, from: 330 V, resolution: 10 mV, max_current: 2 mA}
    accuracy:
      source: Fluke 5520A service manual, AC voltage, at second hand
      checked: false
      intervals: 1 year
      confidence: 99 %
      rows:
        33 mV:
          10 Hz to 45 Hz: 800 ppm + 6 µV
          45 Hz to 10 kHz: 150 ppm + 6 µV
          10 kHz to 20 kHz: 200 ppm + 6 µV
          20 kHz to 50 kHz: 1000 ppm + 6 µV
          50 kHz to 100 kHz: 3500 ppm + 12 µV
          100 kHz to 500 kHz: 8000 ppm + 50 µV
        330 mV:
          10 Hz to 45 Hz: 300 ppm + 8 µV
          45 Hz to 10 kHz: 145 ppm + 8 µV
          10 kHz to 20 kHz: 160 ppm + 8 µV
          20 kHz to 50 kHz: 350 ppm + 8 µV
          50 kHz to 100 kHz: 800 ppm + 32 µV
          100 kHz to 500 kHz: 2000 ppm + 70 µV
        3.3 V:
          10 Hz to 45 Hz: 300 ppm + 50 µV
          45 Hz to 10 kHz: 150 ppm + 60 µV
          10 kHz to 20 kHz: 190 ppm + 60 µV
          20 kHz to 50 kHz: 300 ppm + 50 µV
          50 kHz to 100 kHz: 700 ppm + 125 µV
          100 kHz to 500 kHz: 2400 ppm + 600 µV
        33 V:
          10 Hz to 45 Hz: 300 ppm + 650 µV
          45 Hz to 10 kHz: 150 ppm + 600 µV
          10 kHz to 20 kHz: 240 ppm + 600 µV
          20 kHz to 50 kHz: 350 ppm + 600 µV
          50 kHz to 100 kHz: 900 ppm + 1600 µV
        330 V:
          45 Hz to 1 kHz: 190 ppm + 2000 µV
          1 kHz to 10 kHz: 200 ppm + 6000 µV
          10 kHz to 20 kHz: 250 ppm + 6000 µV
          20 kHz to 50 kHz: 300 ppm + 6000 µV
          50 kHz to 100 kHz: 2000 ppm + 50000 µV
        1020 V:
          45 Hz to 1 kHz: 300 ppm + 10000 µV
          1 kHz to 5 kHz: 250 ppm + 10000 µV
          5 kHz to 10 kHz: 300 ppm + 10000 µV
    temperature: *tenth

  ac_current:
    ports: {output: aux}
    ranges:
      - {range: 330 µA, from: 29 µA, up_to: 329.99 µA, resolution: 10 nA, compliance: 7 V}
      - {range: 3.3 mA, from: 330 µA, up_to: 3.29999 mA, resolution: 10 nA, compliance: 7 V}
      - {range: 33 mA, from: 3.3 mA, up_to: 32.9999 mA, resolution: 0.1 µA, compliance: 5 V}
      - {range: 330 mA, from: 33 mA, up_to: 329.999 mA, resolution: 1 µA, compliance: 5 V}
      - {range: 1.1 A, from: 330 mA, up_to: 1.09999 A, resolution: 10 µA, compliance: 4 V}
      - {range: 3 A, from: 1.1 A, up_to: 2.99999 A, resolution: 10 µA, compliance: 4 V}
      - {range: 11 A, from: 3 A, up_to: 10.9999 A, resolution: 100 µA, compliance: 3 V, ports: {output: high}}
      - {range: 20.5 A, from: 11 A, resolution: 100 µA, compliance: 3 V, ports: {output: high}}
    accuracy:
      - source: Fluke 5520A operators manual supplement of 7/11, AC current with LCOMP off
        checked: true
        intervals: 1 year
        confidence: 99 %
        rows:
          330 µA:
            10 Hz to 20 Hz: 0.2 % + 0.1 µA
            20 Hz to 45 Hz: 0.15 % + 0.1 µA
            45 Hz to 1 kHz: 0.125 % + 0.1 µA
            1 kHz to 5 kHz: 0.3 % + 0.15 µA
            5 kHz to 10 kHz: 0.8 % + 0.2 µA
            10 kHz to 30 kHz: 1.6 % + 0.4 µA
          3.3 mA:
            10 Hz to 20 Hz: 0.2 % + 0.15 µA
            20 Hz to 45 Hz: 0.125 % + 0.15 µA
            45 Hz to 1 kHz: 0.1 % + 0.15 µA
            1 kHz to 5 kHz: 0.2 % + 0.2 µA
            5 kHz to 10 kHz: 0.5 % + 0.3 µA
            10 kHz to 30 kHz: 1.0 % + 0.6 µA
          33 mA:
            10 Hz to 20 Hz: 0.18 % + 2 µA
            20 Hz to 45 Hz: 0.09 % + 2 µA
            45 Hz to 1 kHz: 0.04 % + 2 µA
            1 kHz to 5 kHz: 0.08 % + 2 µA
            5 kHz to 10 kHz: 0.2 % + 3 µA
            10 kHz to 30 kHz: 0.4 % + 4 µA
          330 mA:
            10 Hz to 20 Hz: 0.18 % + 20 µA
            20 Hz to 45 Hz: 0.09 % + 20 µA
            45 Hz to 1 kHz: 0.04 % + 20 µA
            1 kHz to 5 kHz: 0.10 % + 50 µA
            5 kHz to 10 kHz: 0.2 % + 100 µA
            10 kHz to 30 kHz: 0.4 % + 200 µA
          1.1 A:
            10 Hz to 20 Hz: 0.18 % + 100 µA
            20 Hz to 45 Hz: 0.18 % + 100 µA
            45 Hz to 1 kHz: 0.05 % + 100 µA
            1 kHz to 5 kHz: 0.6 % + 1000 µA
            5 kHz to 10 kHz: 2.5 % + 5000 µA
          3 A:
            10 Hz to 20 Hz: 0.18 % + 100 µA
            20 Hz to 45 Hz: 0.18 % + 100 µA
            45 Hz to 1 kHz: 0.06 % + 100 µA
            1 kHz to 5 kHz: 0.6 % + 1000 µA
            5 kHz to 10 kHz: 2.5 % + 5000 µA
      - source: Fluke 5520A service manual, AC current from 3 A, at second hand
        checked: false
        intervals: 1 year
        confidence: 99 %
        rows:
          11 A:
            45 Hz to 100 Hz: 0.06 % + 2000 µA
            100 Hz to 1 kHz: 0.10 % + 2000 µA
            1 kHz to 5 kHz: 3.0 % + 2000 µA
          20.5 A:
            45 Hz to 100 Hz: 0.12 % + 5000 µA
            100 Hz to 1 kHz: 0.15 % + 5000 µA
            1 kHz to 5 kHz: 3.0 % + 5000 µA
    adders:
      source: Fluke 5520A operators manual supplement of 7/11, compliance adder
      checked: true
      name: for each volt of compliance
      times: compliance
      rows:
        330 µA, 3.3 mA, 33 mA, 330 mA: {10 Hz to 1 kHz: 0.05 µA, 1 kHz to 10 kHz: 1.5 µA, 10 kHz to 30 kHz: 10 µA}
    temperature: *tenth

  resistance:  # the least test currents are not known, so the floors are not derated
    ports: {output: normal, sense: aux}
    zero_every: 12 h
    ranges:
      - {range: 11 Ω, up_to: 10.9999 Ω, resolution: 0.1 mΩ}
      - {range: 33 Ω, up_to: 32.9999 Ω, resolution: 0.1 mΩ}
      - {range: 110 Ω, up_to: 109.9999 Ω, resolution: 0.1 mΩ}
      - {range: 330 Ω, up_to: 329.9999 Ω, resolution: 0.1 mΩ}
      - {range: 1.1 kΩ, up_to: 1.099999 kΩ, resolution: 1 mΩ}
      - {range: 3.3 kΩ, up_to: 3.299999 kΩ, resolution: 1 mΩ}
      - {range: 11 kΩ, up_to: 10.99999 kΩ, resolution: 10 mΩ}
      - {range: 33 kΩ, up_to: 32.99999 kΩ, resolution: 10 mΩ}
      - {range: 110 kΩ, up_to: 109.9999 kΩ, resolution: 0.1 Ω}
      - {range: 330 kΩ, up_to: 329.9999 kΩ, resolution: 0.1 Ω, sense: false}
      - {range: 1.1 MΩ, up_to: 1.099999 MΩ, resolution: 1 Ω, sense: false}
      - {range: 3.3 MΩ, up_to: 3.299999 MΩ, resolution: 1 Ω, sense: false}
      - {range: 11 MΩ, up_to: 10.99999 MΩ, resolution: 10 Ω, sense: false}
      - {range: 33 MΩ, up_to: 32.99999 MΩ, resolution: 10 Ω, sense: false}
      - {range: 110 MΩ, up_to: 109.9999 MΩ, resolution: 100 Ω, sense: false}
      - {range: 330 MΩ, up_to: 329.999 MΩ, resolution: 1 kΩ, sense: false}
      - {range: 1100 MΩ, up_to: 1100 MΩ, resolution: 10 kΩ, sense: false}
    accuracy:
      - source: Fluke 5520A service manual, resistance within 12 h of an ohms zero, at second hand
        checked: false
        intervals: 1 year
        confidence: 99 %
        valid_with: {ohms_zero: true}
        rows:
          11 Ω: 40 ppm + 0.001 Ω
          33 Ω: 30 ppm + 0.0015 Ω
          110 Ω: 28 ppm + 0.0014 Ω
          330 Ω: 28 ppm + 0.002 Ω
          1.1 kΩ: 28 ppm + 0.002 Ω
          3.3 kΩ: 28 ppm + 0.02 Ω
          11 kΩ: 28 ppm + 0.02 Ω
          33 kΩ: 28 ppm + 0.2 Ω
          110 kΩ: 28 ppm + 0.2 Ω
          330 kΩ: 32 ppm + 2 Ω
          1.1 MΩ: 32 ppm + 2 Ω
          3.3 MΩ: 60 ppm + 30 Ω
          11 MΩ: 130 ppm + 50 Ω
          33 MΩ: 250 ppm + 2500 Ω
          110 MΩ: 500 ppm + 3000 Ω
          330 MΩ: 3000 ppm + 100000 Ω
          1100 MΩ: 15000 ppm + 500000 Ω
      - source: Fluke 5520A service manual, resistance, at second hand
        checked: false
        intervals: 1 year
        confidence: 99 %
        rows:
          11 Ω: 40 ppm + 0.01 Ω
          33 Ω: 30 ppm + 0.015 Ω
          110 Ω: 28 ppm + 0.015 Ω
          330 Ω: 28 ppm + 0.02 Ω
          1.1 kΩ: 28 ppm + 0.02 Ω
          3.3 kΩ: 28 ppm + 0.2 Ω
          11 kΩ: 28 ppm + 0.1 Ω
          33 kΩ: 28 ppm + 1 Ω
          110 kΩ: 28 ppm + 1 Ω
          330 kΩ: 32 ppm + 10 Ω
          1.1 MΩ: 32 ppm + 10 Ω
          3.3 MΩ: 60 ppm + 150 Ω
          11 MΩ: 130 ppm + 250 Ω
          33 MΩ: 250 ppm + 2500 Ω
          110 MΩ: 500 ppm + 3000 Ω
          330 MΩ: 3000 ppm + 100000 Ω
          1100 MΩ: 15000 ppm + 500000 Ω
    adders:
      - source: Fluke 5520A service manual, resistance, at second hand
        when: two-wire
        times: 5e-6 / test_current
        limit: 1 Ω
      - source: Fluke 5520A service manual, resistance, at second hand
        when: uncompensated
        caution: with no compensation its limits hold at its own posts, so the leads are not counted
        rows:
          11 Ω, 33 Ω, 110 Ω, 330 Ω, 1.1 kΩ, 3.3 kΩ, 11 kΩ, 33 kΩ: 0 Ω
    temperature: *tenth

  capacitance:
    ports: {output: normal, sense: aux}
    ranges:
      - {range: 0.4 nF, from: 0.22 nF, up_to: 0.3999 nF, resolution: 0.1 pF, sense: false}
      - {range: 1.1 nF, from: 0.4 nF, up_to: 1.0999 nF, resolution: 0.1 pF, sense: false}
      - {range: 3.3 nF, from: 1.1 nF, up_to: 3.2999 nF, resolution: 0.1 pF, sense: false}
      - {range: 11 nF, from: 3.3 nF, up_to: 10.999 nF, resolution: 1 pF, sense: false}
      - {range: 33 nF, from: 11 nF, up_to: 32.999 nF, resolution: 1 pF, sense: false}
      - {range: 110 nF, from: 33 nF, up_to: 109.99 nF, resolution: 10 pF, sense: false}
      - {range: 330 nF, from: 110 nF, up_to: 329.99 nF, resolution: 10 pF}
      - {range: 1.1 µF, from: 330 nF, up_to: 1.0999 µF, resolution: 100 pF}
      - {range: 3.3 µF, from: 1.1 µF, up_to: 3.2999 µF, resolution: 100 pF}
      - {range: 11 µF, from: 3.3 µF, up_to: 10.999 µF, resolution: 1 nF}
      - {range: 33 µF, from: 11 µF, up_to: 32.999 µF, resolution: 1 nF}
      - {range: 110 µF, from: 33 µF, up_to: 109.99 µF, resolution: 10 nF}
      - {range: 330 µF, from: 110 µF, up_to: 329.99 µF, resolution: 10 nF}
      - {range: 1.1 mF, from: 330 µF, up_to: 1.0999 mF, resolution: 100 nF}
      - {range: 3.3 mF, from: 1.1 mF, up_to: 3.2999 mF, resolution: 100 nF}
      - {range: 11 mF, from: 3.3 mF, up_to: 10.999 mF, resolution: 1 µF}
      - {range: 33 mF, from: 11 mF, up_to: 32.999 mF, resolution: 1 µF}
      - {range: 110 mF, from: 33 mF, up_to: 110 mF, resolution: 10 µF}
    accuracy:
      source: Fluke 5520A service manual, capacitance, at second hand
      checked: false
      intervals: 1 year
      confidence: 99 %
      rows:
        0.4 nF: 0.5 % + 0.01 nF
        1.1 nF: 0.5 % + 0.01 nF
        3.3 nF: 0.5 % + 0.01 nF
        11 nF: 0.25 % + 0.01 nF
        33 nF: 0.25 % + 0.1 nF
        110 nF: 0.25 % + 0.1 nF
        330 nF: 0.25 % + 0.3 nF
        1.1 µF: 0.25 % + 1 nF
        3.3 µF: 0.25 % + 3 nF
        11 µF: 0.25 % + 10 nF
        33 µF: 0.40 % + 30 nF
        110 µF: 0.45 % + 100 nF
        330 µF: 0.45 % + 300 nF
        1.1 mF: 0.45 % + 1000 nF
        3.3 mF: 0.45 % + 3000 nF
        11 mF: 0.45 % + 10000 nF
        33 mF: 0.75 % + 30000 nF
        110 mF: 1.1 % + 100000 nF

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
      source: Fluke 5520A service manual, frequency, at second hand
      checked: false
      intervals: 1 year
      confidence: 99 %
      limit: 2.5 ppm + 5 µHz

  temperature:  # type K, without the wire's own error
    ports: {output: thermocouple}
    ranges:
      - {range: -100 °C, from: -200 °C, resolution: 0.01 °C}
      - {range: -25 °C, from: -100 °C, resolution: 0.01 °C}
      - {range: 120 °C, from: -25 °C, resolution: 0.01 °C}
      - {range: 1000 °C, from: 120 °C, resolution: 0.01 °C}
      - {range: 1372 °C, from: 1000 °C, resolution: 0.01 °C}
    accuracy:
      source: Fluke 5520A service manual, type K thermocouple, at second hand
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
      - {range: -100 °C, from: -210 °C, resolution: 0.01 °C}
      - {range: -30 °C, from: -100 °C, resolution: 0.01 °C}
      - {range: 150 °C, from: -30 °C, resolution: 0.01 °C}
      - {range: 760 °C, from: 150 °C, resolution: 0.01 °C}
      - {range: 1200 °C, from: 760 °C, resolution: 0.01 °C}
    accuracy:
      source: Fluke 5520A service manual, type J thermocouple, at second hand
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
      - {range: -150 °C, from: -250 °C, resolution: 0.01 °C}
      - {range: 0 °C, from: -150 °C, resolution: 0.01 °C}
      - {range: 120 °C, from: 0 °C, resolution: 0.01 °C}
      - {range: 400 °C, from: 120 °C, resolution: 0.01 °C}
    accuracy:
      source: Fluke 5520A service manual, type T thermocouple, at second hand
      checked: false
      intervals: 1 year
      confidence: 99 %
      rows:
        -150 °C: 0.63 °C
        0 °C: 0.24 °C
        120 °C: 0.16 °C
        400 °C: 0.14 °C
