# The drift and temperature coefficient are those published for the 1 Ω resistor of this set.
like: WLN-6
maker: Hartmann & Braun
model: WLN 5
description: 10 Ω four-terminal standard resistor
ports:
  current: {current: 1 A}
embodies:
  resistance: {ranges: 10 Ω}
