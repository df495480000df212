# The limits hold within 5 °C of its calibration. Of its commands, only CONF and DET:BAND have been
# seen in use; the rest are the 34401A's, or from memory. So are its steps and ratings.
maker: Keysight
model: 34461A
description: 6½-digit multimeter
driver: scpi
warm_up: 90 min

commands:
  identity: 34461A
  terminals: {query: "ROUT:TERM?", front: FRON}
  settings:
    nplc: [10, 0.02, 0.2, 1, 100]

ports:
  volts: {terminals: [Input HI, Input LO], voltage: 1000 V, volt_hertz: 8e7 V·Hz}
  amps: {terminals: [3A, Input LO], current: 3 A}
  high: {terminals: [10A, Input LO], current: 10 A}
  sense: {terminals: [Sense HI, Sense LO], voltage: 200 V}

measures:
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
    ranges:
      - {range: 100 mV, up_to: 120 mV, resolution: 0.1 µV, resistance: 10 GΩ}
      - {range: 1 V, up_to: 1.2 V, resolution: 1 µV, resistance: 10 GΩ}
      - {range: 10 V, up_to: 12 V, resolution: 10 µV, resistance: 10 GΩ}
      - {range: 100 V, up_to: 120 V, resolution: 100 µV, resistance: 10 MΩ}
      - {range: 1000 V, resolution: 1 mV, resistance: 10 MΩ}
    accuracy:
      <<: &table
        source: Keysight 34461A data sheet 5991-1983EN, at second hand
        intervals: [90 days, 1 year, 2 years]
        confidence: 95.45 %
        heading: "% of reading + % of range"
      valid_with: {nplc: 10}
      rows:
        100 mV: 0.0040 / 0.0050 / 0.0065 + 0.0035
        1 V: 0.0030 / 0.0040 / 0.0055 + 0.0007
        10 V: 0.0020 / 0.0035 / 0.0050 + 0.0005
        100 V: 0.0035 / 0.0045 / 0.0060 + 0.0006
        1000 V: 0.0035 / 0.0045 / 0.0060 + 0.0010

  ac_voltage:
    ports: {input: volts}
    over_range: 1 %
    specified_from: 1 %
    reading_time: 3 s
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
        100 mV, 1 V, 10 V, 100 V, 750 V:
          3 Hz to 5 Hz: 1.00 + 0.03
          5 Hz to 10 Hz: 0.35 + 0.03
          10 Hz to 20 kHz: 0.05 / 0.06 / 0.07 + 0.03
          20 kHz to 50 kHz: 0.11 / 0.12 / 0.13 + 0.05
          50 kHz to 100 kHz: 0.60 + 0.08
          100 kHz to 300 kHz: 4.00 + 0.50

  frequency:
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
    accuracy: &frequency
      <<: *table
      intervals: 1 year
      rows:
        10 Hz, 100 Hz, 1 kHz, 10 kHz, 100 kHz, 300 kHz: {3 Hz to 10 Hz: 0.1, 10 Hz to 100 Hz: 0.03, 100 Hz to 300 kHz: 0.01}
    adders: {<<: *frequency, name: ten times as wide below 100 mV, below: 100 mV, times: 9}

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
        100 Ω: 0.008 / 0.010 / 0.012 + 0.004
        1 kΩ, 10 kΩ, 100 kΩ, 1 MΩ: 0.008 / 0.010 / 0.012 + 0.001
        10 MΩ: 0.020 / 0.040 / 0.060 + 0.001
        100 MΩ: 0.800 + 0.010
    adders: {<<: *table, when: [two-wire, not zeroed], limit: 0.2 Ω}

  capacitance:
    ports: {input: volts}
    over_range: 1 %
    reading_time: 1 s
    commands:
      set: ["CONF:CAP {range}"]
      confirm:
        FUNC?: CAP
        CAP:RANG?: "{range}"
        CAP:RANG:AUTO?: 0
    counts: 1000
    ranges: [1 nF, 10 nF, 100 nF, 1 µF, 10 µF, 100 µF]
    accuracy:
      <<: *table
      rows:
        1 nF: 0.50 + 0.50
        10 nF, 100 nF, 1 µF, 10 µF, 100 µF: 0.40 + 0.10

  dc_current:
    ports: {input: amps}
    over_range: 1 %
    commands:
      set: ["CURR:DC:TERM 3", "CONF:CURR:DC {range}", "CURR:DC:NPLC {nplc}"]
      confirm:
        FUNC?: [CURR, "CURR:DC"]
        CURR:DC:RANG?: "{range}"
        CURR:DC:RANG:AUTO?: 0
        CURR:DC:NPLC?: "{nplc}"
        CURR:DC:TERM?: 3
    ranges:
      - {range: 100 µA, up_to: 120 µA, resolution: 100 pA, resistance: 110 Ω}
      - {range: 1 mA, up_to: 1.2 mA, resolution: 1 nA, resistance: 110 Ω}
      - {range: 10 mA, up_to: 12 mA, resolution: 10 nA, resistance: 5 Ω}
      - {range: 100 mA, up_to: 120 mA, resolution: 100 nA, resistance: 5 Ω}
      - {range: 1 A, up_to: 1.2 A, resolution: 1 µA, resistance: 0.7 Ω}
      - {range: 3 A, resolution: 1 µA, resistance: 0.67 Ω}
      - range: 10 A
        resolution: 10 µA
        resistance: 50 mΩ
        ports: {input: high}
        commands:
          set: ["CONF:CURR:DC 10", "CURR:DC:TERM 10", "CURR:DC:NPLC {nplc}"]
          confirm:
            FUNC?: [CURR, "CURR:DC"]
            CURR:DC:TERM?: 10
            CURR:DC:NPLC?: "{nplc}"
    accuracy:
      <<: *table
      valid_with: {nplc: 10}
      rows:
        100 µA: 0.040 / 0.050 / 0.060 + 0.025
        1 mA: 0.030 / 0.050 / 0.060 + 0.006
        10 mA: 0.030 / 0.050 / 0.060 + 0.020
        100 mA: 0.030 / 0.050 / 0.060 + 0.005
        1 A: 0.080 / 0.100 / 0.120 + 0.010
        3 A: 0.200 / 0.200 / 0.230 + 0.020
        10 A: 0.120 / 0.120 / 0.150 + 0.010
    adders: {<<: *table, name: for each ampere above 5 A, times: value - 5, limit: 2 mA}

  ac_current:
    ports: {input: amps}
    over_range: 1 %
    specified_from: 1 %
    reading_time: 3 s
    commands:
      set: ["CURR:AC:TERM 3", "CONF:CURR:AC {range}", "DET:BAND 3"]
      confirm:
        FUNC?: "CURR:AC"
        CURR:AC:RANG?: "{range}"
        CURR:AC:RANG:AUTO?: 0
        DET:BAND?: 3
        CURR:AC:TERM?: 3
    ranges:
      - {range: 100 µA, from: 10 µA, up_to: 120 µA, resolution: 100 pA, resistance: 110 Ω}
      - {range: 1 mA, up_to: 1.2 mA, resolution: 1 nA, resistance: 110 Ω}
      - {range: 10 mA, up_to: 12 mA, resolution: 10 nA, resistance: 5 Ω}
      - {range: 100 mA, up_to: 120 mA, resolution: 100 nA, resistance: 5 Ω}
      - {range: 1 A, up_to: 1.2 A, resolution: 1 µA, resistance: 0.7 Ω}
      - {range: 3 A, resolution: 1 µA, resistance: 0.67 Ω}
      - range: 10 A
        resolution: 10 µA
        resistance: 50 mΩ
        ports: {input: high}
        commands:
          set: ["CONF:CURR:AC 10", "CURR:AC:TERM 10", "DET:BAND 3"]
          confirm:
            FUNC?: "CURR:AC"
            CURR:AC:TERM?: 10
            DET:BAND?: 3
    accuracy:
      <<: *table
      rows:
        100 µA, 1 mA, 10 mA, 100 mA, 1 A: {3 Hz to 5 kHz: 0.10 + 0.04}
        3 A: {3 Hz to 5 kHz: 0.23 + 0.04}
        10 A: {3 Hz to 5 kHz: 0.15 + 0.04}
