# The default bench, with the certificates and readings that the published methods print.
# Where they print no readings, the instruments are ideal and steady.
like: default
description: The certificates and readings of the published methods

units:
  shunt-1k: {certificate: {value: 1 kΩ}}
  shunt-100: {certificate: {value: 100 Ω}}
  shunt-10: {certificate: {value: 10 Ω}}
  shunt-1: {certificate: {value: 1 Ω}}
  shunt-100m: {certificate: {value: 100 mΩ}}
  shunt-10m: {certificate: {value: 10 mΩ}}

simulation:
  start: 2026-03-02T09:00:00+01:00
  wiring: {5730A.output: 3458A.volts, 5500A.aux: 3458A.amps}
  truth:
    3458A:
      readings:
        at: 2 V 1 kHz
        # The last printed reading stands first, where it is discarded, and so comes round again.
        values: [
          1.999830 V, 1.999837 V, 1.999819 V, 1.999836 V, 1.999826 V,
          1.999832 V, 1.999826 V, 1.999825 V, 1.999823 V, 1.999849 V,
        ]
    scope-1:  # the printed divisions at 0.2 V each
      readings:
        at: 6.5 kV
        port: ch1
        values: [600 mV, 604 mV, 590 mV, 612 mV, 592 mV, 594 mV, 608 mV, 606 mV, 602 mV, 592 mV]
    scope-2:  # and at 0.1 V each
      readings:
        at: 6.5 kV
        port: ch1
        values: [295 mV, 298 mV, 292 mV, 299 mV, 291 mV, 292 mV, 298 mV, 296 mV, 297 mV, 292 mV]
    attenuator: {value: 10931.4}
