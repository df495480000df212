# Two meters as they arrive, with planted errors.
like: workshop
units:
  bench-meter: {model: 34401A, serial: EX-401}
  handheld: {model: 87V, serial: EX-87}
roles:
  keysight-34401a.dut: bench-meter
  fluke-87v.dut: handheld
  dc-voltage.dut: bench-meter
simulation:
  start: 2026-03-02T09:00:00+01:00
  truth:
    bench-meter:
      flaws:
        dc_voltage: {gain: 100 ppm, ranges: 10 V}
        resistance: {gain: 0.1 %, ranges: 1 kΩ}
    handheld:
      flaws:
        dc_voltage: {gain: 0.3 %, ranges: 60 V}
        dc_current: {gain: 1 %, ranges: 60 mA}
