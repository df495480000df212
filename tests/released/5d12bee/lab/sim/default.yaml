# Every name, serial number and certificate here is an invented example.
description: A standards laboratory, with small hidden errors and noise

lab:
  name: Example Calibration Laboratory
  address: 1 Example Street, Exampletown
  country: RS

units:
  5730A:
    model: 5730A
    serial: "5730001"
    certificate:
      <<: &recent {issuer: Example National Institute, date: 2025-11-03, due: 2026-11-03}
      number: EXAMPLE-11
      uncertainty:
        - {function: ac_voltage, values: 2 V, frequency: 1 kHz, expanded: 68 µV, k: 2}
        - {function: ac_voltage, frequency: 10 Hz to 100 kHz, expanded: 34 ppm + 2 µV, k: 2}
        - {function: ac_voltage, frequency: 100 kHz to 1 MHz, expanded: 250 ppm + 5 µV, k: 2}
        - {function: dc_voltage, values: 0 V to 1100 V, expanded: 1 ppm + 0.1 µV, k: 2}
        - {function: dc_current, values: 0 A to 2.2 A, expanded: 10 ppm + 1 nA, k: 2}
        - {function: ac_current, expanded: 50 ppm + 3 nA, k: 2}
        - {function: resistance, values: 0 Ω to 1.9 MΩ, expanded: 3 ppm + 10 µΩ, k: 2}
        - {function: resistance, values: 10 MΩ to 100 MΩ, expanded: 20 ppm, k: 2}
  5500A:
    model: 5500A
    serial: "5500001"
    certificate:
      <<: *recent
      number: EXAMPLE-12
      uncertainty:
        - {function: ac_voltage, frequency: 10 Hz to 500 kHz, expanded: 100 ppm + 5 µV, k: 2}
        - {function: dc_voltage, values: 0 V to 1020 V, expanded: 8 ppm + 1 µV, k: 2}
        - {function: dc_current, values: 0 A to 11 A, expanded: 40 ppm + 10 nA, k: 2}
        - {function: resistance, values: 0 Ω to 330 MΩ, expanded: 20 ppm + 1 mΩ, k: 2}
        - {function: ac_current, expanded: 200 ppm + 30 nA, k: 2}
        - {function: capacitance, expanded: 0.08 % + 3 pF, k: 2}
        - {function: frequency, expanded: 2 ppm, k: 2}
        - {function: temperature, expanded: 0.05 °C, k: 2}
  3458A:
    model: 3458A-002
    serial: EX-3458
    certificate:
      <<: *recent
      number: EXAMPLE-13
      uncertainty:
        - {function: dc_voltage, values: 1 V, expanded: 0.5 µV, k: 2}
        - {function: dc_voltage, values: 0 V to 1000 V, expanded: 0.5 ppm + 0.1 µV, k: 2}
        - {function: dc_current, values: 1 A, expanded: 65 µA, k: 2}
        - {function: dc_current, values: 0 A to 1.05 A, expanded: 20 ppm + 20 pA, k: 2}
        - {function: ac_voltage, expanded: 30 ppm + 2 µV, k: 2}
        - {function: ac_current, expanded: 60 ppm + 5 nA, k: 2}
        - {function: resistance, expanded: 3 ppm + 20 µΩ, k: 2}
        - {function: frequency, expanded: 1 ppm, k: 2}
  shunt-1k:
    model: 5684D
    serial: EX-R1
    certificate: &resistor
      number: EXAMPLE-21
      issuer: Example National Institute
      date: 2023-03-02
      due: 2027-03-02
      value: 1000.0112 Ω
      uncertainty: [{expanded: 25 ppm, k: 2}]
  shunt-100:
    model: WLN-4
    serial: EX-R2
    certificate:
      <<: *resistor
      number: EXAMPLE-22
      value: 100.00087 Ω
  shunt-10:
    model: WLN-5
    serial: EX-R3
    certificate:
      <<: *resistor
      number: EXAMPLE-23
      value: 9.999931 Ω
  shunt-1:
    model: WLN-6
    serial: EX-R4
    certificate:
      <<: *resistor
      number: EXAMPLE-24
      value: 1.0000142 Ω
  shunt-100m:
    model: WLN-7
    serial: EX-R5
    certificate:
      <<: *resistor
      number: EXAMPLE-25
      value: 100.00210 mΩ
  shunt-10m:
    model: WLN-8
    serial: EX-R6
    certificate:
      <<: *resistor
      number: EXAMPLE-26
      value: 9.999870 mΩ
  scope-1:
    model: TDS3052B
    serial: EX-S1
    certificate: &scope
      <<: *recent
      number: EXAMPLE-31
      uncertainty: [{function: pulse, limit: 1.5 %}]
  scope-2:
    model: TDS3052B
    serial: EX-S2
    certificate: {<<: *scope, number: EXAMPLE-32}
  strip-line:
    model: example-strip-line
    serial: EX-L1
    certificate:
      <<: *recent
      number: EXAMPLE-33
      value: 0.478 m
      uncertainty: [{expanded: 0.1 mm, k: 1.96}]
  sensor:
    model: example-field-sensor
    serial: EX-F1
    certificate:
      <<: *recent
      number: EXAMPLE-34
      value: 2.15e-5 m
      uncertainty: [{expanded: 4.2 %, k: 1.96}]
  generator: {model: example-pulse-generator}
  attenuator: {model: example-attenuator, serial: EX-A1}
  analog: {model: example-analog-class-1, serial: EX-M1}
  handheld: {model: example-handheld, serial: EX-M2}
  supply: {model: example-supply}
  room: {model: testo-175-h1, serial: EX-T1}

roles:
  reference: [5730A, 3458A]  # the first that can do what the role needs
  dut: [3458A, 5500A]
  scope-dc-gain.dut: scope-1
  attenuator_scope: scope-1
  sensor_scope: scope-2
  ammeter-analog.dut: analog
  ammeter-digital.dut: handheld
  ammeter-loading.dut: handheld
  supply: supply
  circuit: shunt-10
  added: shunt-1

simulation:
  start: 2026-03-02T09:00:00+01:00
  temperature: 23.1 °C
  humidity: 45 %
  lead_resistance: 40 mΩ
  thermal_emf: 50 nV
  wiring: {5730A.output: 3458A.volts, 5500A.aux: 3458A.amps}
  truth:
    5730A:
      flaws:
        dc_voltage: {gain: 0.8 ppm, offset: 0.1 µV}
        ac_voltage: {gain: -12 ppm}
        dc_current: {gain: 9 ppm}
        resistance: {gain: 1.5 ppm}
    5500A:
      flaws:
        dc_voltage: {gain: -2 ppm, offset: 0.3 µV}
        ac_voltage: {gain: 20 ppm}
        dc_current: {gain: 38 ppm, offset: 8 nA, noise: 1 ppm}
        resistance: {gain: -4 ppm}
    3458A:
      flaws:
        dc_voltage: {gain: 1.6 ppm, offset: -0.1 µV, noise: 0.02 ppm of range + 10 nV}
        ac_voltage: {gain: -38 ppm, noise: 4 ppm + 0.1 µV}
        dc_current: {gain: -7 ppm, noise: 0.4 ppm of range + 4 pA}
        resistance: {gain: 3 ppm, noise: 0.2 ppm of range}
    shunt-1: {value: 1.0000190 Ω}
    shunt-10: {value: 9.999902 Ω}
    scope-1:
      flaws:
        pulse: {gain: 0.4 %, noise: 0.02 div}
        dc_voltage: {gain: 0.4 %, offset: 0.05 mV, noise: 0.03 div}
    scope-2:
      flaws:
        pulse: {gain: -0.6 %, noise: 0.02 div}
        dc_voltage: {gain: -0.6 %, noise: 0.03 div}
    generator: {pulse_scatter: 1.2 %}
    attenuator: {value: 10870}
    analog:
      flaws: {dc_current: {gain: 0.45 %, noise: 0.06 % of range}}
    handheld:
      flaws: {dc_current: {gain: -0.04 %, noise: 0.5 counts}}
