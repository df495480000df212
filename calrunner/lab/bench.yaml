# yaml-language-server: $schema=schemas/bench.json
#
# Your bench. Replace every FILL IN: no run starts while one is left.
# Remove the units that you lack; 'calrunner list' shows the models that you can add.

lab:
  name: FILL IN the laboratory's name
  address: FILL IN its postal address
  country: FILL IN two capitals, such as DE
  # accreditation: Accredited by ..., number ...
  # logo: logo.png
  # cmc:                      # U is never reported below these
  #   - {function: ac_voltage, values: 220 mV to 22 V, frequency: 40 Hz to 20 kHz, expanded: ...}

units:
  calibrator:
    model: 5730A
    serial: FILL IN as the instrument reports it
    address: FILL IN such as GPIB0::4::INSTR or TCPIP::HOST::3490::SOCKET
    # adapter: PRLGX-TCPIP::HOST::INTFC     # when it is behind a Prologix adapter
    certificate:
      number: FILL IN
      issuer: FILL IN
      date: FILL IN as YYYY-MM-DD
      due: FILL IN as YYYY-MM-DD
      # One row for each part of the certificate. The first row that fits a point is used,
      # and a point that no row covers is refused.
      uncertainty:
        - function: ac_voltage
          values: FILL IN the span covered, as LOW V to HIGH V
          frequency: FILL IN the span covered, as LOW Hz to HIGH kHz
          expanded: FILL IN as N ppm + N µV
          k: FILL IN

  # The unit under test needs no certificate. For a customer's meter, leave this out and give
  # --dut 3458A@GPIB0::22::INSTR instead.
  meter:
    model: 3458A              # 3458A-002 if it has the high-stability option
    serial: FILL IN from the rear panel
    address: FILL IN such as GPIB0::22::INSTR
    terminals: front

  # A standard resistor, for dc-current-shunt:
  # shunt-1:
  #   model: WLN-6
  #   serial: ...
  #   certificate:
  #     {number: ..., issuer: ..., date: ..., due: ..., value: ... Ω,
  #      uncertainty: [{expanded: ... ppm, k: ...}]}

  # Read by eye, at the start and end of a run and every hour.
  room:
    model: testo-175-h1
    serial: FILL IN

# Who takes a role when several units could. In a list, the first that is able.
roles:
  reference: [calibrator, meter]
  dut: [meter, calibrator]
