title: Current in a circuit, corrected for the ammeter's resistance
description: >
  The current is read, and read again with a known resistor added in series. The two readings give
  the current that would flow with no meter in the circuit. The loading error is the first reading
  less that current.

roles:
  supply: {source: dc_voltage}
  circuit: {standard: resistance}
  added: {standard: resistance}
  dut: {meter: dc_current}

conditions: {temperature: 23 ± 5 °C, humidity: up to 80 %}
readings: 10

model:
  - I1 = IA + dIA_spec
  - I2 = IA2 + dIA2_spec
  - a = I1 / I2
  - beta = Rd / RA
  - I = I1 * beta / (1 + beta - a)
  - loading_error = I1 - I
measurand: I
also: loading_error
inputs:
  IA:        {read: dut}
  IA2:       {read: dut}
  dIA_spec:  {specification: dut, at: IA, distribution: rectangular}
  dIA2_spec: {specification: dut, at: IA2, distribution: rectangular}
  Rd:        {certificate: added}
  # Data sheets seldom give this a tolerance: measure it and put your own limit here.
  RA:        {input_resistance: dut, limit: 1 %, distribution: rectangular}
coverage: {k: 2}

steps:
  - stages:
      - name: meter alone
        read: IA
        connect: {supply.output: [circuit.current, dut.input]}
      - name: resistor added
        read: IA2
        connect: {supply.output: [circuit.current, added.current, dut.input]}
    points: [10 V]
