# The limits are absolute and hold within 5 °C of the calibration temperature. The 95 % tables
# stand first, so they are used unless a procedure asks for 'confidence: 99 %'. Most figures are
# from memory: compare them with the manual before they go on a certificate.
maker: Fluke
model: 5730A
description: Multifunction calibrator
driver: fluke-5730a
warm_up: 30 min
zero_every: 30 days

ports:
  output: {terminals: [OUTPUT HI, OUTPUT LO], volt_hertz: 2.2e7 V·Hz}
  sense: {terminals: [SENSE HI, SENSE LO]}

sources:
  dc_voltage:
    ports: {output: output, sense: sense}
    settling_time: 4 s
    ranges:
      - {range: 220 mV, name: DC220MV, up_to: 219.99999 mV, resolution: 10 nV, resistance: 50 Ω, sense: false}
      - {range: 2.2 V, name: DC2_2V, up_to: 2.1999999 V, resolution: 100 nV, max_current: 50 mA}
      - {range: 11 V, name: DC11V, up_to: 10.999999 V, resolution: 1 µV, max_current: 50 mA}
      - {range: 22 V, name: DC22V, up_to: 21.999999 V, resolution: 1 µV, max_current: 50 mA}
      - {range: 220 V, name: DC220V, up_to: 219.99999 V, resolution: 10 µV, max_current: 50 mA}
      - {range: 1100 V, name: DC1100V, resolution: 100 µV, max_current: 20 mA}
    accuracy:
      - source: Fluke 5730A DC voltage, 95 %, from memory
        checked: false
        intervals: [24 h, 90 days, 180 days, 1 year]
        confidence: 95 %
        rows:
          220 mV: 4 / 6 / 6.5 / 7.5 ppm + 0.4 µV
          2.2 V: 3 / 3.5 / 4 / 5 ppm + 0.7 µV
          11 V: 2 / 2.5 / 3 / 3.5 ppm + 2.5 µV
          22 V: 2 / 2.5 / 3 / 3.5 ppm + 4 µV
          220 V: 3 / 3.5 / 4 / 5 ppm + 40 µV
          1100 V: 4 / 4.5 / 6 / 6.5 ppm + 400 µV
      - source: Fluke 5730A DC voltage, 99 %, from memory
        checked: false
        intervals: [24 h, 90 days, 180 days, 1 year]
        confidence: 99 %
        rows:
          220 mV: 5 / 7 / 8 / 9 ppm + 0.5 µV
          2.2 V: 3.5 / 4 / 4.5 / 6 ppm + 0.8 µV
          11 V: 2.5 / 3 / 3.5 / 4 ppm + 3 µV
          22 V: 2.5 / 3 / 3.5 / 4 ppm + 5 µV
          220 V: 3.5 / 4 / 5 / 6 ppm + 50 µV
          1100 V: 5 / 6 / 7 / 8 ppm + 500 µV
    temperature:
      source: Fluke 5730A DC voltage temperature coefficient, from memory
      checked: false
      rows:
        220 mV: 0.4 ppm + 0.1 µV
        2.2 V: 0.3 ppm + 0.1 µV
        11 V: 0.15 ppm + 0.2 µV
        22 V: 0.2 ppm + 0.4 µV
        220 V: 0.3 ppm + 5 µV
        1100 V: 0.5 ppm + 10 µV

  ac_voltage:
    ports: {output: output, sense: sense}
    settling_time: 6 s
    ranges:
      - {range: 2.2 mV, name: AC2_2MV, from: 220 µV, up_to: 2.199999 mV, resolution: 1 nV, resistance: 50 Ω, sense: false}
      - {range: 22 mV, name: AC22MV, up_to: 21.99999 mV, resolution: 10 nV, resistance: 50 Ω, sense: false}
      - {range: 220 mV, name: AC220MV, up_to: 219.9999 mV, resolution: 100 nV, resistance: 50 Ω, sense: false}
      - {range: 2.2 V, name: AC2_2V, up_to: 2.199999 V, resolution: 1 µV}
      - {range: 22 V, name: AC22V, up_to: 21.99999 V, resolution: 10 µV}
      - {range: 220 V, name: AC220V, up_to: 219.9999 V, resolution: 100 µV}
      - {range: 1100 V, name: AC1100V, resolution: 1 mV}
    accuracy:
      - source: Fluke 5730A AC voltage, 95 %, from memory
        checked: false
        intervals: [24 h, 90 days, 180 days, 1 year]
        confidence: 95 %
        rows:
          2.2 mV, 22 mV:
            10 Hz to 20 Hz: 200 / 220 / 230 / 240 ppm + 4 µV
            20 Hz to 40 Hz: 80 / 85 / 87 / 90 ppm + 4 µV
            40 Hz to 20 kHz: 70 / 75 / 77 / 80 ppm + 4 µV
            20 kHz to 50 kHz: 170 / 180 / 190 / 200 ppm + 4 µV
            50 kHz to 100 kHz: 400 / 460 / 480 / 500 ppm + 5 µV
            100 kHz to 300 kHz: 800 / 900 / 1000 / 1050 ppm + 10 µV
            300 kHz to 500 kHz: 1100 / 1200 / 1300 / 1400 ppm + 20 µV
            500 kHz to 1 MHz: 2400 / 2500 / 2600 / 2700 ppm + 20 µV
          220 mV:
            10 Hz to 20 Hz: 200 / 220 / 230 / 240 ppm + 12 µV
            20 Hz to 40 Hz: 80 / 85 / 87 / 90 ppm + 7 µV
            40 Hz to 20 kHz: 54 / 55 / 56 / 57 ppm + 7 µV
            20 kHz to 50 kHz: 105 / 110 / 115 / 120 ppm + 7 µV
            50 kHz to 100 kHz: 296 / 298 / 303 / 310 ppm + 17 µV
            100 kHz to 300 kHz: 535 / 583 / 600 / 655 ppm + 20 µV
            300 kHz to 500 kHz: 1100 / 1200 / 1300 / 1400 ppm + 25 µV
            500 kHz to 1 MHz: 2400 / 2500 / 2600 / 2700 ppm + 45 µV
          2.2 V:
            10 Hz to 20 Hz: 200 / 220 / 230 / 240 ppm + 40 µV
            20 Hz to 40 Hz: 75 / 80 / 85 / 90 ppm + 15 µV
            40 Hz to 20 kHz: 37 / 39 / 40 / 42 ppm + 8 µV
            20 kHz to 50 kHz: 61 / 63 / 65 / 67 ppm + 10 µV
            50 kHz to 100 kHz: 79 / 81 / 82 / 85 ppm + 30 µV
            100 kHz to 300 kHz: 276 / 300 / 314 / 336 ppm + 80 µV
            300 kHz to 500 kHz: 800 / 900 / 950 / 1000 ppm + 200 µV
            500 kHz to 1 MHz: 1300 / 1500 / 1600 / 1700 ppm + 300 µV
          22 V:
            10 Hz to 20 Hz: 200 / 220 / 230 / 240 ppm + 400 µV
            20 Hz to 40 Hz: 75 / 80 / 85 / 90 ppm + 150 µV
            40 Hz to 20 kHz: 37 / 39 / 40 / 42 ppm + 50 µV
            20 kHz to 50 kHz: 61 / 63 / 65 / 67 ppm + 100 µV
            50 kHz to 100 kHz: 78 / 80 / 81 / 83 ppm + 200 µV
            100 kHz to 300 kHz: 238 / 243 / 249 / 254 ppm + 600 µV
            300 kHz to 500 kHz: 800 / 900 / 900 / 1000 ppm + 2000 µV
            500 kHz to 1 MHz: 1200 / 1300 / 1400 / 1500 ppm + 3200 µV
          220 V:
            10 Hz to 20 Hz: 200 / 220 / 230 / 240 ppm + 4000 µV
            20 Hz to 40 Hz: 75 / 80 / 85 / 90 ppm + 1500 µV
            40 Hz to 20 kHz: 45 / 47 / 50 / 52 ppm + 600 µV
            20 kHz to 50 kHz: 70 / 75 / 77 / 80 ppm + 1000 µV
            50 kHz to 100 kHz: 120 / 130 / 140 / 150 ppm + 2500 µV
            100 kHz to 300 kHz: 700 / 800 / 850 / 900 ppm + 16000 µV
            300 kHz to 500 kHz: 4000 / 4200 / 4300 / 4400 ppm + 40000 µV
            500 kHz to 1 MHz: 6000 / 7000 / 7500 / 8000 ppm + 80000 µV
          1100 V:
            15 Hz to 50 Hz up to 250 V: 240 / 260 / 280 / 300 ppm + 16000 µV
            50 Hz to 1 kHz: 55 / 60 / 65 / 70 ppm + 3500 µV
      - source: Fluke 5730A AC voltage, 99 %, from memory
        checked: false
        intervals: [24 h, 90 days, 180 days, 1 year]
        confidence: 99 %
        rows:
          2.2 mV, 22 mV:
            10 Hz to 20 Hz: 250 / 270 / 290 / 300 ppm + 5 µV
            20 Hz to 40 Hz: 100 / 105 / 110 / 115 ppm + 5 µV
            40 Hz to 20 kHz: 85 / 90 / 95 / 100 ppm + 5 µV
            20 kHz to 50 kHz: 220 / 230 / 240 / 250 ppm + 5 µV
            50 kHz to 100 kHz: 500 / 540 / 570 / 600 ppm + 6 µV
            100 kHz to 300 kHz: 1000 / 1200 / 1250 / 1300 ppm + 12 µV
            300 kHz to 500 kHz: 1400 / 1500 / 1600 / 1700 ppm + 25 µV
            500 kHz to 1 MHz: 2900 / 3100 / 3250 / 3400 ppm + 25 µV
          220 mV:
            10 Hz to 20 Hz: 250 / 270 / 290 / 300 ppm + 15 µV
            20 Hz to 40 Hz: 100 / 105 / 110 / 115 ppm + 8 µV
            40 Hz to 20 kHz: 65 / 66 / 67 / 70 ppm + 8 µV
            20 kHz to 50 kHz: 135 / 140 / 145 / 150 ppm + 8 µV
            50 kHz to 100 kHz: 370 / 380 / 390 / 400 ppm + 20 µV
            100 kHz to 300 kHz: 650 / 700 / 750 / 800 ppm + 25 µV
            300 kHz to 500 kHz: 1400 / 1500 / 1600 / 1700 ppm + 30 µV
            500 kHz to 1 MHz: 2700 / 2900 / 3100 / 3300 ppm + 60 µV
          2.2 V:
            10 Hz to 20 Hz: 250 / 270 / 290 / 300 ppm + 50 µV
            20 Hz to 40 Hz: 95 / 100 / 105 / 110 ppm + 20 µV
            40 Hz to 20 kHz: 45 / 46 / 47 / 48 ppm + 10 µV
            20 kHz to 50 kHz: 75 / 77 / 78 / 80 ppm + 12 µV
            50 kHz to 100 kHz: 95 / 97 / 98 / 100 ppm + 40 µV
            100 kHz to 300 kHz: 350 / 370 / 380 / 400 ppm + 100 µV
            300 kHz to 500 kHz: 1000 / 1100 / 1150 / 1200 ppm + 250 µV
            500 kHz to 1 MHz: 1600 / 1800 / 1900 / 2000 ppm + 400 µV
          22 V:
            10 Hz to 20 Hz: 250 / 270 / 290 / 300 ppm + 500 µV
            20 Hz to 40 Hz: 95 / 100 / 105 / 110 ppm + 200 µV
            40 Hz to 20 kHz: 45 / 46 / 47 / 48 ppm + 70 µV
            20 kHz to 50 kHz: 75 / 77 / 78 / 80 ppm + 120 µV
            50 kHz to 100 kHz: 95 / 97 / 98 / 100 ppm + 250 µV
            100 kHz to 300 kHz: 285 / 290 / 295 / 300 ppm + 800 µV
            300 kHz to 500 kHz: 1000 / 1100 / 1150 / 1200 ppm + 2500 µV
            500 kHz to 1 MHz: 1500 / 1600 / 1700 / 1800 ppm + 4000 µV
          220 V:
            10 Hz to 20 Hz: 250 / 270 / 290 / 300 ppm + 5000 µV
            20 Hz to 40 Hz: 95 / 100 / 105 / 110 ppm + 2000 µV
            40 Hz to 20 kHz: 57 / 60 / 62 / 65 ppm + 700 µV
            20 kHz to 50 kHz: 90 / 95 / 97 / 100 ppm + 1200 µV
            50 kHz to 100 kHz: 160 / 170 / 175 / 180 ppm + 3000 µV
            100 kHz to 300 kHz: 900 / 1000 / 1050 / 1100 ppm + 20000 µV
            300 kHz to 500 kHz: 5000 / 5200 / 5300 / 5400 ppm + 50000 µV
            500 kHz to 1 MHz: 8000 / 9000 / 9500 / 10000 ppm + 100000 µV
          1100 V:
            15 Hz to 50 Hz up to 250 V: 300 / 320 / 340 / 360 ppm + 20000 µV
            50 Hz to 1 kHz: 70 / 75 / 80 / 85 ppm + 4000 µV
    temperature:
      source: Fluke 5730A AC voltage temperature coefficient, from memory
      checked: false
      rows:
        2.2 mV:
          10 Hz to 20 Hz: 0.05 µV
          20 Hz to 40 Hz: 0.05 µV
          40 Hz to 20 kHz: 0.05 µV
          20 kHz to 50 kHz: 0.1 µV
          50 kHz to 100 kHz: 0.2 µV
          100 kHz to 300 kHz: 0.3 µV
          300 kHz to 500 kHz: 0.4 µV
          500 kHz to 1 MHz: 0.5 µV
        22 mV:
          10 Hz to 20 Hz: 0.2 µV
          20 Hz to 40 Hz: 0.2 µV
          40 Hz to 20 kHz: 0.2 µV
          20 kHz to 50 kHz: 0.4 µV
          50 kHz to 100 kHz: 0.5 µV
          100 kHz to 300 kHz: 0.6 µV
          300 kHz to 500 kHz: 1 µV
          500 kHz to 1 MHz: 1 µV
        220 mV:
          10 Hz to 20 Hz: 2 ppm + 1 µV
          20 Hz to 40 Hz: 2 ppm + 1 µV
          40 Hz to 20 kHz: 2 ppm + 1 µV
          20 kHz to 50 kHz: 15 ppm + 2 µV
          50 kHz to 100 kHz: 15 ppm + 4 µV
          100 kHz to 300 kHz: 80 ppm + 5 µV
          300 kHz to 500 kHz: 80 ppm + 5 µV
          500 kHz to 1 MHz: 80 ppm + 5 µV
        2.2 V:
          10 Hz to 20 Hz: 50 ppm + 10 µV
          20 Hz to 40 Hz: 15 ppm + 5 µV
          40 Hz to 20 kHz: 2 ppm + 1 µV
          20 kHz to 50 kHz: 10 ppm + 2 µV
          50 kHz to 100 kHz: 10 ppm + 4 µV
          100 kHz to 300 kHz: 80 ppm + 15 µV
          300 kHz to 500 kHz: 80 ppm + 40 µV
          500 kHz to 1 MHz: 80 ppm + 100 µV
        22 V:
          10 Hz to 20 Hz: 50 ppm + 100 µV
          20 Hz to 40 Hz: 15 ppm + 30 µV
          40 Hz to 20 kHz: 2 ppm + 10 µV
          20 kHz to 50 kHz: 10 ppm + 20 µV
          50 kHz to 100 kHz: 10 ppm + 40 µV
          100 kHz to 300 kHz: 80 ppm + 150 µV
          300 kHz to 500 kHz: 80 ppm + 300 µV
          500 kHz to 1 MHz: 80 ppm + 500 µV
        220 V:
          10 Hz to 20 Hz: 50 ppm + 1000 µV
          20 Hz to 40 Hz: 15 ppm + 300 µV
          40 Hz to 20 kHz: 2 ppm + 80 µV
          20 kHz to 50 kHz: 10 ppm + 100 µV
          50 kHz to 100 kHz: 10 ppm + 500 µV
          100 kHz to 300 kHz: 80 ppm + 600 µV
          300 kHz to 500 kHz: 80 ppm + 800 µV
          500 kHz to 1 MHz: 80 ppm + 1000 µV
        1100 V:
          15 Hz to 50 Hz: 50 ppm + 0 µV
          50 Hz to 1 kHz: 2 ppm + 0 µV

  dc_current:
    ports: {output: output}
    settling_time: 2 s
    ranges:  # the 2.2 A range has 3 V of compliance up to 1 A; its lower figure is given
      - {range: 220 µA, name: DC220UA, up_to: 219.9999 µA, resolution: 0.1 nA, compliance: 10 V}
      - {range: 2.2 mA, name: DC2_2MA, up_to: 2.199999 mA, resolution: 1 nA, compliance: 10 V}
      - {range: 22 mA, name: DC22MA, up_to: 21.99999 mA, resolution: 10 nA, compliance: 10 V}
      - {range: 220 mA, name: DC220MA, up_to: 219.9999 mA, resolution: 0.1 µA, compliance: 10 V}
      - {range: 2.2 A, name: DC2_2A, resolution: 1 µA, compliance: 2 V}
    accuracy:
      - source: Fluke 5730A DC current, 95 %, from memory
        checked: false
        intervals: [24 h, 90 days, 180 days, 1 year]
        confidence: 95 %
        rows:
          220 µA: 32 / 35 / 37 / 40 ppm + 6 nA
          2.2 mA: 25 / 30 / 33 / 35 ppm + 7 nA
          22 mA: 25 / 30 / 33 / 35 ppm + 40 nA
          220 mA: 35 / 40 / 42 / 45 ppm + 700 nA
          2.2 A: 50 / 60 / 70 / 80 ppm + 12000 nA
      - source: Fluke 5730A DC current, 99 %, from memory
        checked: false
        intervals: [24 h, 90 days, 180 days, 1 year]
        confidence: 99 %
        rows:
          220 µA: 40 / 42 / 45 / 50 ppm + 7 nA
          2.2 mA: 30 / 35 / 37 / 40 ppm + 8 nA
          22 mA: 30 / 35 / 37 / 40 ppm + 50 nA
          220 mA: 40 / 45 / 47 / 50 ppm + 800 nA
          2.2 A: 60 / 70 / 80 / 90 ppm + 15000 nA
    adders:
      - source: Fluke 5700A DC current above 100 mA, as a driver for it gives it
        checked: false
        above: 100 mA
        square_of: 1 A
        rows: {220 mA: 200 ppm}
      - source: Fluke 5700A DC current above 1 A, as a driver for it gives it
        checked: false
        above: 1 A
        square_of: 1 A
        rows: {2.2 A: 10 ppm}
    temperature:
      source: Fluke 5730A DC current temperature coefficient, from memory
      checked: false
      rows:
        220 µA: 1 ppm + 0.4 nA
        2.2 mA: 1 ppm + 2 nA
        22 mA: 1 ppm + 20 nA
        220 mA: 1 ppm + 200 nA
        2.2 A: 1 ppm + 2500 nA

  resistance:
    ports: {output: output, sense: sense}
    ranges:  # fixed values; the calibrator reports what each one really is
      - {range: 0 Ω, name: OHM0, deviation: 0, test_current: 8 mA to 500 mA}
      - {range: 1 Ω, name: OHM1, deviation: 500 ppm, test_current: 8 mA to 100 mA}
      - {range: 1.9 Ω, name: OHM1_9, deviation: 500 ppm, test_current: 8 mA to 100 mA}
      - {range: 10 Ω, name: OHM10, deviation: 300 ppm, test_current: 8 mA to 11 mA}
      - {range: 19 Ω, name: OHM19, deviation: 300 ppm, test_current: 8 mA to 11 mA}
      - {range: 100 Ω, name: OHM100, deviation: 150 ppm, test_current: 8 mA to 11 mA}
      - {range: 190 Ω, name: OHM190, deviation: 150 ppm, test_current: 8 mA to 11 mA}
      - {range: 1 kΩ, name: OHM1K, deviation: 150 ppm, test_current: 1 mA to 2 mA}
      - {range: 1.9 kΩ, name: OHM1_9K, deviation: 150 ppm, test_current: 1 mA to 1.5 mA}
      - {range: 10 kΩ, name: OHM10K, deviation: 150 ppm, test_current: 100 µA to 500 µA}
      - {range: 19 kΩ, name: OHM19K, deviation: 150 ppm, test_current: 50 µA to 250 µA}
      - {range: 100 kΩ, name: OHM100K, deviation: 150 ppm, test_current: 10 µA to 100 µA}
      - {range: 190 kΩ, name: OHM190K, deviation: 150 ppm, test_current: 5 µA to 100 µA}
      - {range: 1 MΩ, name: OHM1M, deviation: 200 ppm, test_current: 5 µA to 20 µA}
      - {range: 1.9 MΩ, name: OHM1_9M, deviation: 200 ppm, test_current: 2.5 µA to 10 µA}
      - {range: 10 MΩ, name: OHM10M, deviation: 300 ppm, test_current: 0.5 µA to 2 µA}
      - {range: 19 MΩ, name: OHM19M, deviation: 300 ppm, test_current: 0.25 µA to 1 µA}
      - {range: 100 MΩ, name: OHM100M, deviation: 500 ppm, test_current: 50 nA to 200 nA, sense: false}
    accuracy:
      - source: Fluke 5730A resistance, 95 %, from memory
        checked: false
        intervals: [24 h, 90 days, 180 days, 1 year]
        confidence: 95 %
        rows:
          0 Ω: 40 µΩ
          1 Ω, 1.9 Ω: 70 / 80 / 85 / 95 ppm
          10 Ω, 19 Ω: 20 / 21 / 22 / 23 ppm
          100 Ω, 190 Ω: 8 / 9 / 9.5 / 10 ppm
          1 kΩ, 1.9 kΩ: 5.5 / 5.7 / 6 / 6.5 ppm
          10 kΩ, 19 kΩ: 5 / 5.5 / 6 / 6.5 ppm
          100 kΩ: 5.5 / 7.5 / 8 / 8.5 ppm
          190 kΩ: 6 / 7 / 8 / 8.5 ppm
          1 MΩ: 10 / 11 / 12 / 13 ppm
          1.9 MΩ: 12 / 13.5 / 15 / 18 ppm
          10 MΩ: 27 / 31 / 34 / 40 ppm
          19 MΩ: 35 / 39 / 42 / 47 ppm
          100 MΩ: 85 / 95 / 100 / 100 ppm
      - source: Fluke 5730A resistance, 99 %, from memory
        checked: false
        intervals: [24 h, 90 days, 180 days, 1 year]
        confidence: 99 %
        rows:
          0 Ω: 50 µΩ
          1 Ω, 1.9 Ω: 85 / 95 / 100 / 110 ppm
          10 Ω, 19 Ω: 23 / 25 / 26 / 27 ppm
          100 Ω, 190 Ω: 10 / 11 / 11.5 / 12 ppm
          1 kΩ, 1.9 kΩ: 7 / 7.2 / 7.5 / 8 ppm
          10 kΩ, 19 kΩ: 6 / 7 / 7.5 / 8 ppm
          100 kΩ: 7 / 8 / 9 / 10 ppm
          190 kΩ: 8 / 10 / 11 / 12 ppm
          1 MΩ: 13 / 14 / 14.5 / 15 ppm
          1.9 MΩ: 17 / 18 / 19 / 21 ppm
          10 MΩ: 33 / 37 / 40 / 46 ppm
          19 MΩ: 43 / 47 / 50 / 55 ppm
          100 MΩ: 100 / 110 / 115 / 120 ppm
    adders:  # the manual's currents are in mA on the lower values, and in µA on the higher
      - <<: &derating
          source: Fluke 5730A operators manual, page 1-22, current derating
          checked: true
          name: test current
        times: 1e-3 / test_current - 1e-3 / least_current
        rows: {0 Ω: 0.3 mΩ, 1 Ω: 300 ppm, 1.9 Ω: 160 ppm, 10 Ω: 30 ppm, 19 Ω: 16 ppm, 100 Ω: 3.5 ppm, 190 Ω: 2.5 ppm, 1 kΩ: 0.4 ppm, 1.9 kΩ: 0.4 ppm}
      - <<: *derating
        times: 1e-6 / test_current - 1e-6 / least_current
        rows: {10 kΩ: 50 ppm, 19 kΩ: 50 ppm, 100 kΩ: 7.5 ppm, 190 kΩ: 4.0 ppm, 1 MΩ: 1.0 ppm, 1.9 MΩ: 0.53 ppm, 10 MΩ: 0.2 ppm, 19 MΩ: 0.53 ppm, 100 MΩ: 0.1 ppm}
      - <<: *derating
        times: (test_current**2 - most_current**2) / 1e-3**2
        rows: {1 Ω: 4e-5 ppm, 1.9 Ω: 1.5e-4 ppm, 10 Ω: 1.6e-3 ppm, 19 Ω: 3e-3 ppm, 100 Ω: 1e-2 ppm, 190 Ω: 1.9e-2 ppm, 1 kΩ: 0.1 ppm, 1.9 kΩ: 0.19 ppm, 10 kΩ: 2.0 ppm, 19 kΩ: 3.8 ppm}
      - <<: *derating
        times: (test_current**2 - most_current**2) / 1e-6**2
        rows: {100 kΩ: 2e-5 ppm, 190 kΩ: 3.8e-5 ppm, 1 MΩ: 1.5e-4 ppm, 1.9 MΩ: 2.9e-4 ppm, 10 MΩ: 1e-3 ppm, 19 MΩ: 1.9e-3 ppm}
      - <<: *derating
        when: two-wire
        times: 1e-3 / test_current - 1e-3 / least_current
        rows:
          0 Ω, 1 Ω, 1.9 Ω, 10 Ω, 19 Ω, 100 Ω, 190 Ω, 1 kΩ, 1.9 kΩ: 4.4 mΩ
      - <<: *derating
        when: two-wire
        times: 1e-6 / test_current - 1e-6 / least_current
        rows:
          10 kΩ, 19 kΩ: 5000 mΩ
      - <<: &two-wire
          source: Fluke 5730A operators manual, page 1-21, 2-wire adder with leads of up to 1 Ω
          checked: true
          when: two-wire
        rows:
          0 Ω, 1 Ω, 1.9 Ω, 10 Ω, 19 Ω, 100 Ω, 190 Ω: 4 mΩ
          1 kΩ, 1.9 kΩ: 15 mΩ
          10 kΩ: 60 mΩ
          19 kΩ: 120 mΩ
      - <<: *two-wire
        times: 4e-6 / test_current
        rows:
          0 Ω, 1 Ω, 1.9 Ω, 10 Ω, 19 Ω, 100 Ω, 190 Ω: 1 Ω
      - <<: *two-wire
        when: uncompensated
        caution: its 2-wire limits hold only with compensation, so the leads are not counted
        rows:
          0 Ω, 1 Ω, 1.9 Ω, 10 Ω, 19 Ω, 100 Ω, 190 Ω, 1 kΩ, 1.9 kΩ, 10 kΩ, 19 kΩ: 0 Ω
    temperature:
      source: Fluke 5730A operators manual, page 1-21, resistance temperature coefficient
      checked: true
      rows:
        0 Ω: 0 ppm
        1 Ω: 4 ppm
        1.9 Ω: 6 ppm
        10 Ω: 2 ppm
        19 Ω: 2 ppm
        100 Ω: 2 ppm
        190 Ω: 2 ppm
        1 kΩ: 2 ppm
        1.9 kΩ: 2 ppm
        10 kΩ: 2 ppm
        19 kΩ: 2 ppm
        100 kΩ: 2 ppm
        190 kΩ: 2 ppm
        1 MΩ: 2.5 ppm
        1.9 MΩ: 3 ppm
        10 MΩ: 5 ppm
        19 MΩ: 8 ppm
        100 MΩ: 12 ppm

  ac_current:
    ports: {output: output}
    settling_time: 6 s
    ranges:  # the steps are the 5700A's
      - {range: 220 µA, from: 9 µA, up_to: 219.999 µA, resolution: 1 nA, compliance: 7 V}
      - {range: 2.2 mA, from: 220 µA, up_to: 2.19999 mA, resolution: 10 nA, compliance: 7 V}
      - {range: 22 mA, from: 2.2 mA, up_to: 21.9999 mA, resolution: 100 nA, compliance: 7 V}
      - {range: 220 mA, from: 22 mA, up_to: 219.999 mA, resolution: 1 µA, compliance: 7 V}
      - {range: 2.2 A, from: 220 mA, resolution: 10 µA, compliance: 1.4 V}
    accuracy:
      source: Fluke 5730A AC current, 99 %, from memory
      checked: false
      intervals: 1 year
      confidence: 99 %
      rows:
        220 µA:
          10 Hz to 20 Hz: 300 ppm + 20 nA
          20 Hz to 40 Hz: 200 ppm + 12 nA
          40 Hz to 1 kHz: 120 ppm + 10 nA
          1 kHz to 5 kHz: 350 ppm + 15 nA
          5 kHz to 10 kHz: 1300 ppm + 80 nA
        2.2 mA:
          10 Hz to 20 Hz: 300 ppm + 50 nA
          20 Hz to 40 Hz: 200 ppm + 40 nA
          40 Hz to 1 kHz: 120 ppm + 40 nA
          1 kHz to 5 kHz: 240 ppm + 130 nA
          5 kHz to 10 kHz: 1300 ppm + 800 nA
        22 mA:
          10 Hz to 20 Hz: 300 ppm + 500 nA
          20 Hz to 40 Hz: 200 ppm + 400 nA
          40 Hz to 1 kHz: 120 ppm + 400 nA
          1 kHz to 5 kHz: 240 ppm + 700 nA
          5 kHz to 10 kHz: 1300 ppm + 6000 nA
        220 mA:
          10 Hz to 20 Hz: 300 ppm + 5 µA
          20 Hz to 40 Hz: 200 ppm + 4 µA
          40 Hz to 1 kHz: 120 ppm + 3 µA
          1 kHz to 5 kHz: 240 ppm + 4 µA
          5 kHz to 10 kHz: 1300 ppm + 12 µA
        2.2 A:
          20 Hz to 40 Hz: 300 ppm + 40 µA
          40 Hz to 1 kHz: 300 ppm + 40 µA
          1 kHz to 5 kHz: 500 ppm + 100 µA
          5 kHz to 10 kHz: 8000 ppm + 200 µA
