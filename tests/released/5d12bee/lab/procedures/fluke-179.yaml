title: Fluke 179, performance test
description: The points are those of the performance test in the maker's calibration information.
for: "179"
tolerance: {specification: dut, rounded: true}

sections:
  - check: Hold HOLD while you switch it on. Do all the segments light?
  - points: [300 mV 45 Hz, 500 mV 500 Hz, 500 mV 1 kHz, 5 V 45 Hz, 5 V 500 Hz, 5 V 1 kHz,
             50 V 45 Hz, 50 V 500 Hz, 50 V 1 kHz, 300 V 45 Hz, 500 V 500 Hz, 500 V 1 kHz,
             1000 V 45 Hz, 1000 V 500 Hz, 1000 V 1 kHz]
  - function: frequency
    points: [1 V 45 Hz, 1 V 900 Hz, 1 V 9 kHz, 5 V 50 kHz]
  - name: Frequency on V DC
    function: frequency
    position: V DC and then the yellow key for Hz
    points: 3 V 45 Hz
  - points: [5 V, 50 V, 300 V, 1000 V, -1000 V, 30 mV, -300 mV, 600 mV]
  - wiring: [compensated, 2-wire]
    points: [500 Ω, 5 kΩ, 50 kΩ, 500 kΩ, 5 MΩ, 19 MΩ]
  - {function: continuity, apply: 25 Ω, check: "At 25 Ω, does the beeper sound?"}
  - {function: continuity, apply: 250 Ω, check: "At 250 Ω, is the beeper silent?"}
  - {function: diode, points: 2 V}
  - wiring: [compensated, 2-wire]
    points: [900 nF, 9 µF, 90 µF, 900 µF]
  - points: [3 mA 45 Hz, 50 mA 1 kHz, 400 mA 1 kHz]
  - points: [3 mA, 50 mA, -400 mA]
  - points: [4 A 45 Hz, 9 A 1 kHz]
  - points: [4 A, -9 A]
  - say: Use type K wire and its adapter.
    points: [{at: 0 °C, wait: 20 min}, -40 °C, 400 °C]
