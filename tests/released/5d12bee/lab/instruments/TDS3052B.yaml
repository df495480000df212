# A range is the volts a division; it holds four divisions either side of the centre line.
# The input ratings, like the accuracy, are from memory: check them in the user manual, appendix A.
maker: Tektronix
model: TDS3052B
description: Two-channel oscilloscope, 500 MHz
driver: tektronix-tds3052b
warm_up: 20 min

ports:
  ch1: &channel
    terminals: [CH1 centre, CH1 shell]
    resistance: 1 MΩ
    voltage: 150 V
    peak: 400 V
    volt_hertz: 3e7 V·Hz
    terminated: {resistance: 50 Ω, voltage: 5 V, peak: 30 V}
  ch2:
    <<: *channel
    terminals: [CH2 centre, CH2 shell]

measures:
  dc_voltage:
    channels: [ch1, ch2]
    counts: 50  # nine bits: 50 steps a division
    reading_time: 1 s
    ranges: &scales
      - {range: 1 mV, up_to: 4 mV}
      - {range: 2 mV, up_to: 8 mV}
      - {range: 5 mV, up_to: 20 mV}
      - {range: 10 mV, up_to: 40 mV}
      - {range: 20 mV, up_to: 80 mV}
      - {range: 50 mV, up_to: 200 mV}
      - {range: 100 mV, up_to: 400 mV}
      - {range: 200 mV, up_to: 800 mV}
      - {range: 500 mV, up_to: 2000 mV}
      - {range: 1 V, up_to: 4 V}
      - {range: 2 V, up_to: 8 V}
      - {range: 5 V, up_to: 20 V}
      - {range: 10 V, up_to: 40 V}
    accuracy:
      source: TDS3000B DC measurement accuracy with no offset, from memory
      checked: false
      valid_with: {averages: 16}
      limit: 2 % + 0.2 div
    gain: &gain
      source: TDS3000B DC gain accuracy, from memory
      checked: false
      limit: 2 %

  pulse:  # the peak over the baseline
    channels: [ch1, ch2]
    counts: 50
    ranges: *scales
    gain: *gain
