# An example, not a real product. With a 'resolution' a standard is set by hand to each point.
model: Example decade box
description: Resistance box, 1 Ω to 111 kΩ
ports:
  current: {terminals: [H, L], current: 20 mA}
  potential: {terminals: [H sense, L sense], follows: current}
embodies:
  resistance:
    ports: {input: current, output: potential}
    ranges: {range: 111.11 kΩ, resolution: 1 Ω}
    accuracy: {source: example data, limit: 0.05 % + 20 mΩ}
