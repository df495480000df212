# Every name, serial number and certificate here is an invented example.
description: A 5522A for whole multimeters, and a 3458A for sources and resistors

lab:
  name: Example Calibration Laboratory
  address: 1 Example Street, Exampletown
  country: RS

units:
  5522A:
    model: 5522A
    serial: "5522001"
    certificate:
      number: EXAMPLE-41
      issuer: Example National Institute
      date: 2025-11-03
      due: 2026-11-03
      uncertainty:
        - {function: dc_voltage, expanded: 3 ppm + 0.5 µV, k: 2}
        - {function: ac_voltage, expanded: 50 ppm + 3 µV, k: 2}
        - {function: dc_current, expanded: 30 ppm + 5 nA, k: 2}
        - {function: ac_current, expanded: 150 ppm + 20 nA, k: 2}
        - {function: resistance, expanded: 10 ppm + 0.3 mΩ, k: 2}
        - {function: capacitance, expanded: 0.05 % + 2 pF, k: 2}
        - {function: frequency, expanded: 0.5 ppm, k: 2}
        - {function: temperature, expanded: 0.04 °C, k: 2}
        - {function: temperature_j, expanded: 0.04 °C, k: 2}
        - {function: temperature_t, expanded: 0.04 °C, k: 2}
  3458A:
    model: 3458A
    serial: EX-3459
    certificate:
      number: EXAMPLE-42
      issuer: Example National Institute
      date: 2025-11-03
      due: 2026-11-03
      uncertainty:
        - {function: dc_voltage, expanded: 0.5 ppm + 0.1 µV, k: 2}
        - {function: ac_voltage, expanded: 30 ppm + 2 µV, k: 2}
        - {function: dc_current, expanded: 20 ppm + 20 pA, k: 2}
        - {function: ac_current, expanded: 60 ppm + 5 nA, k: 2}
        - {function: resistance, expanded: 3 ppm + 20 µΩ, k: 2}
        - {function: frequency, expanded: 1 ppm, k: 2}
  room: {model: testo-175-h1, serial: EX-T1}

roles:
  reference: [5522A, 3458A]  # the first that can do what the role needs

simulation:
  start: 2026-03-02T09:00:00+01:00
  temperature: 23.1 °C
  humidity: 45 %
  lead_resistance: 40 mΩ
  thermal_emf: 50 nV
  truth:
    5522A:
      flaws:
        dc_voltage: {gain: 2 ppm}
        ac_voltage: {gain: -30 ppm}
        dc_current: {gain: 20 ppm}
        ac_current: {gain: 80 ppm}
        resistance: {gain: -5 ppm}
