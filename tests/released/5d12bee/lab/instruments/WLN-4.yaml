# The drift and temperature coefficient are those published for the 1 Ω resistor of this set.
like: WLN-6
maker: Hartmann & Braun
model: WLN 4
description: 100 Ω four-terminal standard resistor
ports:
  current: {current: 300 mA}
embodies:
  resistance: {ranges: 100 Ω}
