title: Keithley 2000, performance verification
description: The points are those of the maker's calibration manual.
for: keithley-2000

sections:
  - settings: {dut: {zero: true}}  # in place of REL
    points: [100 mV, -100 mV, 1 V, -1 V, 10 V, -10 V, 100 V, -100 V, 1000 V, -1000 V]
  - points: [100 mV 1 kHz, 100 mV 50 kHz, 1 V 1 kHz, 1 V 50 kHz, 10 V 1 kHz, 10 V 50 kHz,
             100 V 1 kHz, 100 V 50 kHz, 700 V 1 kHz, 219 V 50 kHz]
  # A multi-product calibrator has no 4-wire output from 110 kΩ.
  - settings: {dut: {zero: true}, reference: {ohms_zero: true}}
    wiring: 2-wire
    points: [1 MΩ, 10 MΩ, 100 MΩ]
  - settings: {reference: {ohms_zero: true}}
    wiring: 4-wire
    points: [100 Ω, 1 kΩ, 10 kΩ, 100 kΩ]
  - points: [10 mA, -10 mA, 100 mA, -100 mA, 1 A, -1 A, 2.2 A, -2.2 A]
  - points: [1 A 1 kHz, 2.2 A 1 kHz]
