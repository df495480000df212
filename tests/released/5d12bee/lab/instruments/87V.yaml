# The accuracy, the switch and the voltage ratings are from memory. The accuracy gives the limits of
# the maker's performance test, which was seen at second hand.
maker: Fluke
model: 87V
description: Handheld multimeter, 6000 counts
warm_up: 0 min

ports:
  volts: {terminals: [VΩ, COM], voltage: 1000 V, volt_hertz: 2e7 V·Hz}
  milliamps: {terminals: [mA µA, COM], current: 400 mA}
  amps: {terminals: [A, COM], current: 20 A, time_limit: {above: 10 A, most: 30 s, rest: 10 min}}

measures:
  ac_voltage:
    ports: {input: volts}
    position: [V AC, V AC with the low-pass filter (yellow key)]
    over_range: 10 %
    specified_from: 3 %
    ranges:
      - {range: 600 mV, resolution: 0.1 mV, resistance: 10 MΩ}
      - {range: 6 V, resolution: 1 mV, resistance: 10 MΩ}
      - {range: 60 V, resolution: 10 mV, resistance: 10 MΩ}
      - {range: 600 V, resolution: 0.1 V, resistance: 10 MΩ}
      - {range: 1000 V, resolution: 1 V, resistance: 10 MΩ}
    accuracy:
      <<: &table {source: "Fluke 87V accuracy, from memory", intervals: 1 year}
      rows:
        600 mV: {45 Hz to 65 Hz: 0.7 % + 4, 30 Hz to 1 kHz: 1.0 % + 4, 1 kHz to 5 kHz: 2.0 % + 4, 5 kHz to 20 kHz: 2.0 % + 20}
        6 V, 60 V: {45 Hz to 65 Hz: 0.7 % + 2, 30 Hz to 1 kHz: 1.0 % + 4, 1 kHz to 5 kHz: 2.0 % + 4, 5 kHz to 20 kHz: 2.0 % + 20}
        600 V: {45 Hz to 65 Hz: 0.7 % + 2, 30 Hz to 1 kHz: 1.0 % + 4, 1 kHz to 2.5 kHz: 2.0 % + 4}
        1000 V: {45 Hz to 65 Hz: 0.7 % + 2, 30 Hz to 1 kHz: 1.0 % + 4}

  frequency:
    ports: {input: volts}
    position: [V AC and then Hz, V DC and then Hz]
    ranges:
      - {range: 199.99 Hz, resolution: 0.01 Hz, resistance: 10 MΩ}
      - {range: 1999.9 Hz, resolution: 0.1 Hz, resistance: 10 MΩ}
      - {range: 19.999 kHz, resolution: 1 Hz, resistance: 10 MΩ}
      - {range: 199.99 kHz, resolution: 10 Hz, resistance: 10 MΩ}
    accuracy: {<<: *table, limit: 0.005 % + 1}

  dc_voltage:
    ports: {input: volts}
    position: V DC
    over_range: 10 %
    ranges:
      - {range: 600 mV, resolution: 0.1 mV, resistance: 10 MΩ, position: mV DC}
      - {range: 6 V, resolution: 1 mV, resistance: 10 MΩ}
      - {range: 60 V, resolution: 10 mV, resistance: 10 MΩ}
      - {range: 600 V, resolution: 0.1 V, resistance: 10 MΩ}
      - {range: 1000 V, resolution: 1 V, resistance: 10 MΩ}
    accuracy:
      <<: *table
      rows:
        600 mV: 0.1 % + 1
        6 V, 60 V, 600 V, 1000 V: 0.05 % + 1

  resistance:
    ports: {input: volts}
    position: Ω
    over_range: 10 %
    ranges:
      - {range: 600 Ω, resolution: 0.1 Ω, test_current: 1 mA}
      - {range: 6 kΩ, resolution: 1 Ω, test_current: 100 µA}
      - {range: 60 kΩ, resolution: 10 Ω, test_current: 10 µA}
      - {range: 600 kΩ, resolution: 100 Ω, test_current: 1 µA}
      - {range: 6 MΩ, resolution: 1 kΩ, test_current: 1 µA}
      - {range: 50 MΩ, resolution: 10 kΩ, test_current: 0.5 µA}
    accuracy:
      <<: *table
      rows:
        600 Ω: 0.2 % + 2
        6 kΩ, 60 kΩ: 0.2 % + 1
        600 kΩ, 6 MΩ: 0.6 % + 1
        50 MΩ: 1.0 % + 3
    adders: {<<: *table, above: 30 MΩ, limit: 0.5 %}

  conductance:
    ports: {input: volts}
    position: Ω and then RANGE until nS
    ranges: {range: 60 nS, resolution: 0.01 nS, test_current: 0.5 µA}
    accuracy: {<<: *table, limit: 1.0 % + 10}
    adders: {<<: *table, below: 33 nS, limit: 20 counts}

  diode:
    ports: {input: volts}
    position: diode
    over_range: 10 %
    ranges: {range: 3 V, from: 0 V, resolution: 1 mV}
    accuracy: {<<: *table, limit: 2 % + 1}

  ac_current:
    ports: {input: milliamps}
    over_range: 10 %
    specified_from: 3 %
    ranges:
      - {range: 600 µA, resolution: 0.1 µA, resistance: 100 Ω, position: µA AC}
      - {range: 6000 µA, resolution: 1 µA, resistance: 100 Ω, position: µA AC}
      - {range: 60 mA, resolution: 0.01 mA, resistance: 1.8 Ω, position: mA/A AC}
      - {range: 400 mA, resolution: 0.1 mA, resistance: 1.8 Ω, position: mA/A AC}
      - {range: 6 A, resolution: 1 mA, resistance: 30 mΩ, position: mA/A AC, ports: {input: amps}}
      - {range: 10 A, resolution: 10 mA, resistance: 30 mΩ, position: mA/A AC, ports: {input: amps}}
    accuracy:
      <<: *table
      rows:
        600 µA, 6000 µA, 60 mA, 400 mA, 6 A, 10 A: {45 Hz to 2 kHz: 1.0 % + 2}

  dc_current:
    ports: {input: milliamps}
    over_range: 10 %
    ranges:
      - {range: 600 µA, resolution: 0.1 µA, resistance: 100 Ω, position: µA DC (yellow key)}
      - {range: 6000 µA, resolution: 1 µA, resistance: 100 Ω, position: µA DC (yellow key)}
      - {range: 60 mA, resolution: 0.01 mA, resistance: 1.8 Ω, position: mA/A DC (yellow key)}
      - {range: 400 mA, resolution: 0.1 mA, resistance: 1.8 Ω, position: mA/A DC (yellow key)}
      - {range: 6 A, resolution: 1 mA, resistance: 30 mΩ, position: mA/A DC (yellow key), ports: {input: amps}}
      - {range: 10 A, resolution: 10 mA, resistance: 30 mΩ, position: mA/A DC (yellow key), ports: {input: amps}}
    accuracy:
      <<: *table
      rows:
        600 µA, 60 mA, 6 A: 0.2 % + 4
        6000 µA, 400 mA, 10 A: 0.2 % + 2

  capacitance:
    ports: {input: volts}
    position: capacitance (Ω and then the yellow key)
    ranges:
      - {range: 10 nF, resolution: 0.01 nF}
      - {range: 100 nF, resolution: 0.1 nF}
      - {range: 1 µF, resolution: 1 nF}
      - {range: 10 µF, resolution: 10 nF}
      - {range: 100 µF, resolution: 0.1 µF}
      - {range: 9999 µF, resolution: 1 µF}
    accuracy: {<<: *table, limit: 1 % + 2}

  temperature:
    ports: {input: volts}
    position: °C (mV DC and then the yellow key)
    ranges: {range: 1090 °C, from: -200 °C, resolution: 0.1 °C}
    accuracy: {<<: *table, limit: 1 % + 10}
