# The same meters a day later, with no errors.
like: workshop
units:
  bench-meter: {model: 34401A, serial: EX-401}
  handheld: {model: 87V, serial: EX-87}
roles:
  keysight-34401a.dut: bench-meter
  fluke-87v.dut: handheld
  dc-voltage.dut: bench-meter
simulation:
  start: 2026-03-03T09:00:00+01:00
