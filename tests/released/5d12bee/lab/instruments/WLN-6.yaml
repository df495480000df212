maker: Hartmann & Braun
model: WLN 6
description: 1 Ω four-terminal standard resistor

ports:
  current: {terminals: [I+, I−], current: 3 A}
  potential: {terminals: [U+, U−], follows: current}

embodies:
  resistance:
    ports: {input: current, output: potential}
    ranges: 1 Ω
    drift:
      source: Technical Test Center's shunt method, drift of the 1 Ω resistor
      checked: false
      limit: 2 ppm
    temperature:
      source: Technical Test Center's shunt method, temperature coefficient of the 1 Ω resistor
      checked: false
      limit: 15 ppm
