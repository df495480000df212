title: Fluke 87V, performance test
description: The points are those of the performance test in the maker's calibration manual.
for: 87V
tolerance: {specification: dut, rounded: true}

sections:
  - check: Hold AutoHOLD while you switch it on. Do all the segments light?
  - check: Switch to V AC and press each key. Does it beep for each?
  - points: [330 mV 60 Hz, 600 mV 13 kHz, 3.3 V 60 Hz, 3.3 V 20 kHz, 33 V 60 Hz, 33 V 20 kHz,
             330 V 60 Hz, 330 V 2.5 kHz, 500 V 60 Hz on 1000 V, 1000 V 1 kHz]
  - name: AC voltage with the low-pass filter
    position: V AC with the low-pass filter (yellow key)
    points: {at: 400 V 400 Hz on 1000 V, limits: 372 V to 408 V}
  - check: With the filter on, does it show from 226 V to 340 V?
    position: V AC with the low-pass filter (yellow key)
    apply: 400 V 800 Hz on 1000 V
  - function: frequency
    points:  # at 99.95 kHz the accuracy gives a hair under 1.5 counts, and 2 are printed
      - {at: 150 mV 99.95 kHz on 600 mV, limits: 99.93 kHz to 99.97 kHz}
      - 150 mV 199.5 kHz on 600 mV
      - {at: 0.7 V 99.95 kHz on 6 V, limits: 99.93 kHz to 99.97 kHz}
      - {at: 7 V 99.95 kHz on 60 V, limits: 99.93 kHz to 99.97 kHz}
  - {function: frequency, not_covered: Frequency on V DC at 1 kHz, reason: it needs a square wave}
  - {not_covered: Duty cycle at 50 %, reason: it needs a square wave}
  - {not_covered: Peak minimum and maximum, reason: it needs a square wave}
  - points: [3.3 V, 33 V, 330 V, 1000 V, 33 mV, 330 mV]
  - wiring: [compensated, 2-wire]
    points: [330 Ω, 3.3 kΩ, 33 kΩ, 330 kΩ, 3.3 MΩ, 30 MΩ]
  - {method: conductance, function: conductance, points: 10 nS}
  - {method: zero, function: conductance, wiring: open, points: 0 nS}
  - check: With no leads, on the 10 nF range, does it show from 0.21 nF to 0.31 nF?
    function: capacitance
  - settings: {dut: {zero: true}}  # in place of REL
    points: 5 nF on 100 nF
  - points: 9.5 µF on 100 µF
  - {function: diode, points: 3 V}
  - points: [330 µA 60 Hz, 3300 µA 60 Hz]
  - points: [330 µA, 3300 µA]
  - points: [33 mA 60 Hz, 330 mA 60 Hz]
  - points: [33 mA, 330 mA]
  - points: 3 A 60 Hz
  - points: [3 A, 10 A]
  - say: Use type K wire and its adapter.
    points: [{at: 0 °C, wait: 5 min}, 100 °C]
  - check: Press the backlight key three times. Does the light come on, brighten and go off?
