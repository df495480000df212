title: 34401A, performance verification
description: >
  The points of DC voltage, resistance and DC current are the service guide's. Those of AC and
  frequency are one laboratory's copy of it, and the limits of the zeros follow from the accuracy.
for: 34401A

sections:
  - {name: DC current zero, method: zero, wiring: open, points: [0 A on 10 mA, 0 A on 100 mA, 0 A on 1 A, 0 A on 3 A]}
  - {name: DC voltage zero, method: zero, wiring: short, say: Use a copper short.,
     points: [0 V on 100 mV, 0 V on 1 V, 0 V on 10 V, 0 V on 100 V, 0 V on 1000 V]}
  - {name: Resistance zero, method: zero, wiring: 4-wire, say: Use a copper short.,
     points: [0 Ω on 100 Ω, 0 Ω on 1 kΩ, 0 Ω on 10 kΩ, 0 Ω on 100 kΩ, 0 Ω on 1 MΩ, 0 Ω on 10 MΩ, 0 Ω on 100 MΩ]}
  - points: [100 mV, 1 V, 10 V, -10 V, 100 V, 1000 V]
  - name: Resistance, 2-wire
    settings: {dut: {zero: true}, reference: {ohms_zero: true}}
    points: [100 Ω, 1 kΩ, 10 kΩ, 100 kΩ, 1 MΩ, 10 MΩ, 100 MΩ]
    wiring: 2-wire
  - function: frequency
    discard: 0  # here and in AC, the meter's own delay lets each reading settle
    points: [10 mV 100 Hz, 1 V 100 kHz]
  - discard: 0
    points: [10 mV 1 kHz, 100 mV 1 kHz, 100 mV 50 kHz, 1 V 1 kHz, 1 V 50 kHz, 10 V 10 Hz, 10 V 1 kHz,
             10 V 50 kHz, 100 V 1 kHz, 100 V 50 kHz, 750 V 1 kHz, 750 V 50 kHz]
  - name: Resistance, 4-wire
    settings: {reference: {ohms_zero: true}}
    wiring: 4-wire
    points: [100 Ω, 1 kΩ, 10 kΩ, 100 kΩ, 1 MΩ, 10 MΩ, 100 MΩ]
  - points: [10 mA, 100 mA, 1 A, 2 A]
  - discard: 0
    points: [1 A 1 kHz, 2 A 1 kHz]
