title: Example decade box, against a reference meter
for: example-decade
sections:
  - method: resistor
    points: [1 Ω, 10 Ω, 100 Ω, 1 kΩ, 10 kΩ, 100 kΩ]
