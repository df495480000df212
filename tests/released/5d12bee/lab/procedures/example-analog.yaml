title: Example analog milliammeter, at the marks of its scale
for: example-analog-class-1
sections:
  - say: Lay it as its scale shows, and set the needle to zero.
  - method: analog
    points: [6 mA on 30 mA, 12 mA on 30 mA, 18 mA, 24 mA, 30 mA, 75 mA]
