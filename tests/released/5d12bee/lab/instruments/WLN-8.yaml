# The drift and temperature coefficient are those published for the 1 Ω resistor of this set.
like: WLN-6
maker: Hartmann & Braun
model: WLN 8
description: 10 mΩ four-terminal standard resistor
ports:
  current: {current: 50 A}
embodies:
  resistance: {ranges: 10 mΩ}
