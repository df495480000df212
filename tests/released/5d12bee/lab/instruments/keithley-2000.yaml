# The limits hold from 18 °C to 28 °C. Its other AC bands and its frequency limits were not found.
# The inputs are those of its sibling, the 2016. The AC filter's command is from memory.
maker: Keithley
model: "2000"
description: 6½-digit multimeter
driver: scpi
warm_up: 1 h

commands:
  identity: MODEL 2000
  reset: ["*RST", "*CLS", ":FORM:ELEM READ"]
  terminals: {query: "SYST:FRSW?", front: 1}
  serial: {terminator: CR, clear: true}
  settings:
    nplc: [10, 0.01, 0.1, 1]

ports:
  volts: {terminals: [INPUT HI, INPUT LO], voltage: 1000 V, volt_hertz: 8e7 V·Hz}
  amps: {terminals: [AMPS, INPUT LO], current: 3 A}
  sense: {terminals: [SENSE HI, SENSE LO], voltage: 200 V}

measures:  # CONF also ends its free run, in which a reading would not be a new one
  dc_voltage:
    ports: {input: volts}
    over_range: 1 %
    commands:
      set: [":CONF:VOLT:DC", ":VOLT:DC:RANG {range}", ":VOLT:DC:NPLC {nplc}"]
      confirm:
        FUNC?: "VOLT:DC"
        VOLT:DC:RANG?: "{range}"
        VOLT:DC:RANG:AUTO?: 0
        VOLT:DC:NPLC?: "{nplc}"
    ranges:
      - {range: 100 mV, up_to: 120 mV, resolution: 0.1 µV, resistance: 10 GΩ}
      - {range: 1 V, up_to: 1.2 V, resolution: 1 µV, resistance: 10 GΩ}
      - {range: 10 V, up_to: 12 V, resolution: 10 µV, resistance: 10 GΩ}
      - {range: 100 V, up_to: 120 V, resolution: 100 µV, resistance: 10 MΩ}
      - {range: 1000 V, resolution: 1 mV, resistance: 10 MΩ}
    accuracy:
      <<: &table
        source: Keithley 2000 calibration manual, revision F, at second hand
        intervals: 1 year
        heading: ppm of reading + ppm of range
      valid_with: {nplc: 10}
      rows: {100 mV: 50 + 35, 1 V: 30 + 7, 10 V: 30 + 5, 100 V: 45 + 6, 1000 V: 45 + 6}
    adders:
      - {<<: *table, name: for each volt above 500 V, times: value - 500, limit: 0.02 ppm}
      - {<<: *table, when: not zeroed, caution: its limit on this range assumes a null, rows: {100 mV: 0 V}}

  ac_voltage:
    ports: {input: volts}
    over_range: 1 %
    specified_from: 5 %
    reading_time: 2 s
    commands:
      set: [":CONF:VOLT:AC", ":VOLT:AC:RANG {range}", ":VOLT:AC:DET:BAND 3"]
      confirm:
        FUNC?: "VOLT:AC"
        VOLT:AC:RANG?: "{range}"
        VOLT:AC:RANG:AUTO?: 0
        VOLT:AC:DET:BAND?: 3
    ranges:
      - {range: 100 mV, up_to: 120 mV, resolution: 0.1 µV, resistance: 1 MΩ}
      - {range: 1 V, up_to: 1.2 V, resolution: 1 µV, resistance: 1 MΩ}
      - {range: 10 V, up_to: 12 V, resolution: 10 µV, resistance: 1 MΩ}
      - {range: 100 V, up_to: 120 V, resolution: 100 µV, resistance: 1 MΩ}
      - {range: 750 V, resolution: 1 mV, resistance: 1 MΩ}
    accuracy:
      <<: *table
      heading: "% of reading + % of range"
      rows:
        100 mV, 1 V, 10 V, 100 V, 750 V: {10 Hz to 20 kHz: 0.06 + 0.03, 20 kHz to 50 kHz: 0.12 + 0.05}

  resistance:
    ports: {input: volts, sense: sense}
    over_range: 1 %
    commands:
      set: [":CONF:RES", ":RES:RANG {range}", ":RES:NPLC {nplc}"]
      confirm:
        FUNC?: "RES"
        RES:RANG?: "{range}"
        RES:RANG:AUTO?: 0
        RES:NPLC?: "{nplc}"
    four_wire:
      set: [":CONF:FRES", ":FRES:RANG {range}", ":FRES:NPLC {nplc}"]
      confirm:
        FUNC?: "FRES"
        FRES:RANG?: "{range}"
        FRES:RANG:AUTO?: 0
        FRES:NPLC?: "{nplc}"
    ranges:
      - {range: 100 Ω, up_to: 120 Ω, resolution: 0.1 mΩ, test_current: 1 mA}
      - {range: 1 kΩ, up_to: 1.2 kΩ, resolution: 1 mΩ, test_current: 1 mA}
      - {range: 10 kΩ, up_to: 12 kΩ, resolution: 10 mΩ, test_current: 100 µA}
      - {range: 100 kΩ, up_to: 120 kΩ, resolution: 0.1 Ω, test_current: 10 µA}
      - {range: 1 MΩ, up_to: 1.2 MΩ, resolution: 1 Ω, test_current: 10 µA}
      - {range: 10 MΩ, up_to: 12 MΩ, resolution: 10 Ω, test_current: 700 nA}
      - {range: 100 MΩ, up_to: 120 MΩ, resolution: 100 Ω, test_current: 700 nA}
    accuracy:
      <<: *table
      valid_with: {nplc: 10}
      rows:
        100 Ω: 100 + 40
        1 kΩ, 10 kΩ, 100 kΩ, 1 MΩ: 100 + 10
        10 MΩ: 400 + 10
        100 MΩ: 1500 + 30
    adders: {<<: *table, when: [two-wire, not zeroed], limit: 1 Ω}

  dc_current:
    ports: {input: amps}
    over_range: 1 %
    commands:
      set: [":CONF:CURR:DC", ":CURR:DC:RANG {range}", ":CURR:DC:NPLC {nplc}"]
      confirm:
        FUNC?: "CURR:DC"
        CURR:DC:RANG?: "{range}"
        CURR:DC:RANG:AUTO?: 0
        CURR:DC:NPLC?: "{nplc}"
    ranges:
      - {range: 10 mA, up_to: 12 mA, resolution: 10 nA, resistance: 15 Ω}
      - {range: 100 mA, up_to: 120 mA, resolution: 100 nA, resistance: 0.3 Ω}
      - {range: 1 A, up_to: 1.2 A, resolution: 1 µA, resistance: 0.3 Ω}
      - {range: 3 A, resolution: 10 µA, resistance: 0.33 Ω}
    accuracy:
      <<: *table
      valid_with: {nplc: 10}
      rows: {10 mA: 500 + 80, 100 mA: 500 + 800, 1 A: 800 + 80, 3 A: 1200 + 40}

  ac_current:
    ports: {input: amps}
    over_range: 1 %
    specified_from: 5 %
    reading_time: 2 s
    commands:
      set: [":CONF:CURR:AC", ":CURR:AC:RANG {range}", ":CURR:AC:DET:BAND 3"]
      confirm:
        FUNC?: "CURR:AC"
        CURR:AC:RANG?: "{range}"
        CURR:AC:RANG:AUTO?: 0
        CURR:AC:DET:BAND?: 3
    ranges:
      - {range: 1 A, up_to: 1.2 A, resolution: 1 µA, resistance: 0.3 Ω}
      - {range: 3 A, resolution: 10 µA, resistance: 0.33 Ω}
    accuracy:
      <<: *table
      heading: "% of reading + % of range"
      rows:
        1 A: {10 Hz to 5 kHz: 0.10 + 0.04}
        3 A: {10 Hz to 5 kHz: 0.15 + 0.06}
