title: Example clamp meter, on a coil of 50 turns
for: example-clamp
sections:
  - method: clamp
    say: Close the jaw centrally on the coil, and zero the display.
    points: [10 A, 50 A, -50 A, 100 A, 500 A]
  - method: clamp
    points: [50 A 50 Hz, 100 A 50 Hz, 500 A 50 Hz]
