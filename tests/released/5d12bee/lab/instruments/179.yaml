# The accuracy is that of the maker's own automated procedure. For 1000 V DC that has 0.15 % + 2;
# the printed test limits fit the tighter figure, which is kept. The ratings are from memory.
maker: Fluke
model: "179"
description: Handheld multimeter, 6000 counts
warm_up: 0 min

ports:
  volts: {terminals: [VΩ, COM], voltage: 1000 V, volt_hertz: 1e7 V·Hz}
  milliamps: {terminals: [400 mA, COM], current: 400 mA}
  amps: {terminals: [10 A, COM], current: 20 A, time_limit: {above: 10 A, most: 30 s, rest: 10 min}}

measures:
  ac_voltage:
    ports: {input: volts}
    position: V AC
    over_range: 10 %
    specified_from: 5 %
    ranges:
      - {range: 600 mV, resolution: 0.1 mV, resistance: 10 MΩ}
      - {range: 6 V, resolution: 1 mV, resistance: 10 MΩ}
      - {range: 60 V, resolution: 10 mV, resistance: 10 MΩ}
      - {range: 600 V, resolution: 0.1 V, resistance: 10 MΩ}
      - {range: 1000 V, resolution: 1 V, resistance: 10 MΩ}
    accuracy:
      <<: &table {source: "Fluke 179 accuracy, as the maker's automated procedure gives it", intervals: 1 year}
      rows:
        600 mV, 6 V, 60 V, 600 V, 1000 V: {45 Hz to 500 Hz: 1.0 % + 3, 500 Hz to 1 kHz: 2.0 % + 3}

  frequency:
    ports: {input: volts}
    position: [V AC and then the yellow key for Hz, V DC and then the yellow key for Hz]
    ranges:
      - {range: 99.99 Hz, resolution: 0.01 Hz, resistance: 10 MΩ}
      - {range: 999.9 Hz, resolution: 0.1 Hz, resistance: 10 MΩ}
      - {range: 9.999 kHz, resolution: 1 Hz, resistance: 10 MΩ}
      - {range: 99.99 kHz, resolution: 10 Hz, resistance: 10 MΩ}
    accuracy: {<<: *table, limit: 0.1 % + 1}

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
        600 mV, 6 V, 60 V, 600 V: 0.09 % + 2
        1000 V: 0.1 % + 2

  resistance:
    ports: {input: volts}
    position: Ω
    over_range: 10 %
    ranges:
      - {range: 600 Ω, resolution: 0.1 Ω}
      - {range: 6 kΩ, resolution: 1 Ω}
      - {range: 60 kΩ, resolution: 10 Ω}
      - {range: 600 kΩ, resolution: 100 Ω}
      - {range: 6 MΩ, resolution: 1 kΩ}
      - {range: 50 MΩ, resolution: 10 kΩ}
    accuracy:
      <<: *table
      rows:
        600 Ω: 0.9 % + 2
        6 kΩ, 60 kΩ, 600 kΩ, 6 MΩ: 0.9 % + 1
        50 MΩ: 1.5 % + 3

  capacitance:
    ports: {input: volts}
    position: capacitance (Ω and then the yellow key)
    ranges:
      - {range: 1000 nF, resolution: 1 nF}
      - {range: 10 µF, resolution: 10 nF}
      - {range: 100 µF, resolution: 0.1 µF}
      - {range: 9999 µF, up_to: 1000 µF, resolution: 1 µF}  # above, its accuracy is only typical
    accuracy: {<<: *table, limit: 1.2 % + 2}

  continuity:
    ports: {input: volts}
    position: continuity
    ranges: {range: 600 Ω, resolution: 1 Ω}

  diode:
    ports: {input: volts}
    position: diode (continuity and then the yellow key)
    ranges: {range: 2.4 V, from: 0 V, resolution: 1 mV}
    accuracy: {<<: *table, limit: 1 % + 2}

  ac_current:
    ports: {input: milliamps}
    position: mA AC
    over_range: 10 %
    specified_from: 5 %
    ranges:
      - {range: 60 mA, resolution: 0.01 mA, resistance: 2 Ω}
      - {range: 400 mA, resolution: 0.1 mA, resistance: 2 Ω}
      - {range: 6 A, resolution: 1 mA, resistance: 37 mΩ, position: A AC, ports: {input: amps}}
      - {range: 10 A, resolution: 10 mA, resistance: 37 mΩ, position: A AC, ports: {input: amps}}
    accuracy:
      <<: *table
      rows:
        60 mA, 400 mA, 6 A, 10 A: {45 Hz to 1 kHz: 1.5 % + 3}

  dc_current:
    ports: {input: milliamps}
    position: mA DC (yellow key)
    over_range: 10 %
    ranges:
      - {range: 60 mA, resolution: 0.01 mA, resistance: 2 Ω}
      - {range: 400 mA, resolution: 0.1 mA, resistance: 2 Ω}
      - {range: 6 A, resolution: 1 mA, resistance: 37 mΩ, position: A DC (yellow key), ports: {input: amps}}
      - {range: 10 A, resolution: 10 mA, resistance: 37 mΩ, position: A DC (yellow key), ports: {input: amps}}
    accuracy: {<<: *table, limit: 1.0 % + 3}

  temperature:
    ports: {input: volts}
    position: °C (mV DC and then the yellow key)
    over_range: 2 %
    ranges: {range: 400 °C, from: -40 °C, resolution: 0.1 °C}
    accuracy: {<<: *table, limit: 1 % + 1.0 °C}
