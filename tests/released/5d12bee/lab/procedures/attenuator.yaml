title: Division factor of a high-voltage pulse attenuator
description: >
  A pulse is applied to a strip line and to the attenuator. One oscilloscope records the
  attenuator's output and another a field sensor in the line, on the same pulse. The division
  factor is calculated pulse by pulse and then averaged.

roles:
  generator: {source: pulse}
  line: {standard: line_height}
  sensor: {standard: sensor_factor}
  dut: {standard: division_factor}
  attenuator_scope: {meter: pulse, settings: {termination: 50 Ω, timebase: 400 ns}}
  sensor_scope: {meter: pulse, settings: {termination: 50 Ω, timebase: 400 ns}}

conditions: {temperature: 23 ± 5 °C, humidity: up to 80 %}
readings: 10
discard: 0

model: ka = (X2 / X1) * k2 * h / (kE * k1)
inputs:
  X1: {read: attenuator_scope, in: divisions}
  X2: {read: sensor_scope, in: divisions}
  k1: {range: attenuator_scope, certificate: attenuator_scope}
  k2: {range: sensor_scope, certificate: sensor_scope}
  kE: {certificate: sensor}
  h:  {certificate: line}
reduction: [[X1, X2]]  # both peaks move with the pulse
coverage: {probability: 0.95}
relative: true

steps:
  - connect:
      generator.output: line.input
      line.tap: dut.input
      dut.output: attenuator_scope.input
      line.field: sensor.input
      sensor.output: sensor_scope.input
    check_at: 500 V
    points: [6.5 kV, 13 kV, 16 kV]
