# The limits hold within 5 °C of 23 °C, at 6½ digits and with the slow AC filter. The 24 hour column
# needs 1 °C, and is relative to the standards that calibrated it.
maker: Keysight
model: 34401A
description: 6½-digit multimeter
driver: scpi
warm_up: 1 h

commands:
  identity: 34401A
  terminals: {query: "ROUT:TERM?", front: FRON}
  serial: {data_bits: 7, parity: even, stop_bits: 2, handshake: dtr/dsr, clear: true, first: "SYST:REM", last: "SYST:LOC"}
  settings:
    nplc: [10, 0.02, 0.2, 1, 100]

ports:
  volts: {terminals: [Input HI, Input LO], voltage: 1000 V, volt_hertz: 8e7 V·Hz}
  amps: {terminals: [I, Input LO], current: 3 A}
  sense: {terminals: [Sense HI, Sense LO], voltage: 200 V}

measures:  # CONF puts the input resistance and the AC filter back, so they are set after it
  dc_voltage:
    ports: {input: volts}
    over_range: 1 %
    commands:
      set: ["CONF:VOLT:DC {range}", "VOLT:DC:NPLC {nplc}", "INP:IMP:AUTO ON"]
      confirm:
        FUNC?: [VOLT, "VOLT:DC"]
        VOLT:DC:RANG?: "{range}"
        VOLT:DC:RANG:AUTO?: 0
        VOLT:DC:NPLC?: "{nplc}"
        INP:IMP:AUTO?: 1
        ZERO:AUTO?: 1
    ranges:
      - {range: 100 mV, up_to: 120 mV, resolution: 0.1 µV, resistance: 10 GΩ}
      - {range: 1 V, up_to: 1.2 V, resolution: 1 µV, resistance: 10 GΩ}
      - {range: 10 V, up_to: 12 V, resolution: 10 µV, resistance: 10 GΩ}
      - {range: 100 V, up_to: 120 V, resolution: 100 µV, resistance: 10 MΩ}
      - {range: 1000 V, resolution: 1 mV, resistance: 10 MΩ}
    accuracy:
      <<: &table
        source: Keysight 34401A user's guide, edition 10, pages 216 to 221
        checked: true
        intervals: [24 h, 90 days, 1 year]
        heading: "% of reading + % of range"
      valid_with: {nplc: 10}
      rows:
        100 mV: 0.0030 / 0.0040 / 0.0050 + 0.0030 / 0.0035 / 0.0035
        1 V: 0.0020 / 0.0030 / 0.0040 + 0.0006 / 0.0007 / 0.0007
        10 V: 0.0015 / 0.0020 / 0.0035 + 0.0004 / 0.0005 / 0.0005
        100 V: 0.0020 / 0.0035 / 0.0045 + 0.0006
        1000 V: 0.0020 / 0.0035 / 0.0045 + 0.0006 / 0.0010 / 0.0010

  ac_voltage:
    ports: {input: volts}
    over_range: 1 %
    specified_from: 1 %
    reading_time: 7 s
    commands:
      set: ["CONF:VOLT:AC {range}", "DET:BAND 3"]
      confirm:
        FUNC?: "VOLT:AC"
        VOLT:AC:RANG?: "{range}"
        VOLT:AC:RANG:AUTO?: 0
        DET:BAND?: 3
    ranges:
      - {range: 100 mV, up_to: 120 mV, resolution: 0.1 µV, resistance: 1 MΩ}
      - {range: 1 V, up_to: 1.2 V, resolution: 1 µV, resistance: 1 MΩ}
      - {range: 10 V, up_to: 12 V, resolution: 10 µV, resistance: 1 MΩ}
      - {range: 100 V, up_to: 120 V, resolution: 100 µV, resistance: 1 MΩ}
      - {range: 750 V, resolution: 1 mV, resistance: 1 MΩ}
    accuracy:
      <<: *table
      rows:
        100 mV:
          3 Hz to 5 Hz: 1.00 + 0.03 / 0.04 / 0.04
          5 Hz to 10 Hz: 0.35 + 0.03 / 0.04 / 0.04
          10 Hz to 20 kHz: 0.04 / 0.05 / 0.06 + 0.03 / 0.04 / 0.04
          20 kHz to 50 kHz: 0.10 / 0.11 / 0.12 + 0.05
          50 kHz to 100 kHz: 0.55 / 0.60 / 0.60 + 0.08
        1 V, 10 V, 100 V, 750 V:
          3 Hz to 5 Hz: 1.00 + 0.02 / 0.03 / 0.03
          5 Hz to 10 Hz: 0.35 + 0.02 / 0.03 / 0.03
          10 Hz to 20 kHz: 0.04 / 0.05 / 0.06 + 0.02 / 0.03 / 0.03
          20 kHz to 50 kHz: 0.10 / 0.11 / 0.12 + 0.04 / 0.05 / 0.05
          50 kHz to 100 kHz: 0.55 / 0.60 / 0.60 + 0.08
        100 mV, 1 V, 10 V, 100 V:
          100 kHz to 300 kHz: 4.00 + 0.50
    adders:
      <<: *table
      name: below 5 % of the range
      below: 5 %
      rows:
        100 mV, 1 V, 10 V, 100 V, 750 V: {3 Hz to 50 kHz: 0 + 0.1, 50 kHz to 100 kHz: 0 + 0.13}

  frequency:  # the ranges are those of the display, which it picks itself
    ports: {input: volts}
    over_range: 20 %
    reading_time: 2 s
    commands:
      set: ["CONF:FREQ", "FREQ:VOLT:RANG {amplitude}", "FREQ:APER 1"]
      confirm:
        FUNC?: FREQ
        FREQ:APER?: 1
    ranges:
      - {range: 10 Hz, from: 3 Hz, resolution: 10 µHz, resistance: 1 MΩ}
      - {range: 100 Hz, resolution: 100 µHz, resistance: 1 MΩ}
      - {range: 1 kHz, resolution: 1 mHz, resistance: 1 MΩ}
      - {range: 10 kHz, resolution: 10 mHz, resistance: 1 MΩ}
      - {range: 100 kHz, resolution: 0.1 Hz, resistance: 1 MΩ}
      - {range: 300 kHz, resolution: 1 Hz, resistance: 1 MΩ}
    accuracy:
      <<: *table
      rows:
        10 Hz, 100 Hz, 1 kHz, 10 kHz, 100 kHz, 300 kHz:
          {3 Hz to 5 Hz: 0.10, 5 Hz to 10 Hz: 0.05, 10 Hz to 40 Hz: 0.03, 40 Hz to 300 kHz: 0.006 / 0.01 / 0.01}
    adders:
      <<: *table
      name: ten times as wide below 100 mV
      below: 100 mV
      times: 9
      rows:
        10 Hz, 100 Hz, 1 kHz, 10 kHz, 100 kHz, 300 kHz:
          {3 Hz to 5 Hz: 0.10, 5 Hz to 10 Hz: 0.05, 10 Hz to 40 Hz: 0.03, 40 Hz to 300 kHz: 0.006 / 0.01 / 0.01}

  resistance:
    ports: {input: volts, sense: sense}
    over_range: 1 %
    commands:
      set: ["CONF:RES {range}", "RES:NPLC {nplc}"]
      confirm:
        FUNC?: RES
        RES:RANG?: "{range}"
        RES:RANG:AUTO?: 0
        RES:NPLC?: "{nplc}"
        ZERO:AUTO?: 1
    four_wire:
      set: ["CONF:FRES {range}", "FRES:NPLC {nplc}"]
      confirm:
        FUNC?: FRES
        FRES:RANG?: "{range}"
        FRES:RANG:AUTO?: 0
        FRES:NPLC?: "{nplc}"
    ranges:
      - {range: 100 Ω, up_to: 120 Ω, resolution: 0.1 mΩ, test_current: 1 mA}
      - {range: 1 kΩ, up_to: 1.2 kΩ, resolution: 1 mΩ, test_current: 1 mA}
      - {range: 10 kΩ, up_to: 12 kΩ, resolution: 10 mΩ, test_current: 100 µA}
      - {range: 100 kΩ, up_to: 120 kΩ, resolution: 0.1 Ω, test_current: 10 µA}
      - {range: 1 MΩ, up_to: 1.2 MΩ, resolution: 1 Ω, test_current: 5 µA}
      - {range: 10 MΩ, up_to: 12 MΩ, resolution: 10 Ω, test_current: 500 nA}
      - {range: 100 MΩ, up_to: 120 MΩ, resolution: 100 Ω, test_current: 500 nA}
    accuracy:
      <<: *table
      valid_with: {nplc: 10}
      rows:
        100 Ω: 0.0030 / 0.008 / 0.010 + 0.0030 / 0.004 / 0.004
        1 kΩ, 10 kΩ, 100 kΩ: 0.0020 / 0.008 / 0.010 + 0.0005 / 0.001 / 0.001
        1 MΩ: 0.002 / 0.008 / 0.010 + 0.001
        10 MΩ: 0.015 / 0.020 / 0.040 + 0.001
        100 MΩ: 0.300 / 0.800 / 0.800 + 0.010
    adders: {<<: *table, when: [two-wire, not zeroed], limit: 0.2 Ω}

  dc_current:  # the resistances are those of the burden voltage, which is more than the shunt's
    ports: {input: amps}
    over_range: 1 %
    commands:
      set: ["CONF:CURR:DC {range}", "CURR:DC:NPLC {nplc}"]
      confirm:
        FUNC?: [CURR, "CURR:DC"]
        CURR:DC:RANG?: "{range}"
        CURR:DC:RANG:AUTO?: 0
        CURR:DC:NPLC?: "{nplc}"
        ZERO:AUTO?: 1
    ranges:
      - {range: 10 mA, up_to: 12 mA, resolution: 10 nA, resistance: 10 Ω}
      - {range: 100 mA, up_to: 120 mA, resolution: 100 nA, resistance: 6 Ω}
      - {range: 1 A, up_to: 1.2 A, resolution: 1 µA, resistance: 1 Ω}
      - {range: 3 A, resolution: 10 µA, resistance: 0.67 Ω}
    accuracy:
      <<: *table
      valid_with: {nplc: 10}
      rows:
        10 mA: 0.005 / 0.030 / 0.050 + 0.010 / 0.020 / 0.020
        100 mA: 0.01 / 0.030 / 0.050 + 0.004 / 0.005 / 0.005
        1 A: 0.05 / 0.080 / 0.100 + 0.006 / 0.010 / 0.010
        3 A: 0.10 / 0.120 / 0.120 + 0.020

  ac_current:
    ports: {input: amps}
    over_range: 1 %
    specified_from: 1 %
    reading_time: 7 s
    commands:
      set: ["CONF:CURR:AC {range}", "DET:BAND 3"]
      confirm:
        FUNC?: "CURR:AC"
        CURR:AC:RANG?: "{range}"
        CURR:AC:RANG:AUTO?: 0
        DET:BAND?: 3
    ranges:
      - {range: 1 A, up_to: 1.2 A, resolution: 1 µA, resistance: 1 Ω}
      - {range: 3 A, resolution: 10 µA, resistance: 0.67 Ω}
    accuracy:
      <<: *table
      rows:
        1 A: {3 Hz to 5 Hz: 1.00 + 0.04, 5 Hz to 10 Hz: 0.30 + 0.04, 10 Hz to 5 kHz: 0.10 + 0.04}
        3 A: {3 Hz to 5 Hz: 1.10 + 0.06, 5 Hz to 10 Hz: 0.35 + 0.06, 10 Hz to 5 kHz: 0.15 + 0.06}
    adders: {<<: *table, name: below 5 % of the range, below: 5 %, limit: 0 + 0.1}
