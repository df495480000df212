# The drift and temperature coefficient are those published for the 1 Ω resistor of this set.
like: WLN-6
maker: Hartmann & Braun
model: WLN 7
description: 100 mΩ four-terminal standard resistor
ports:
  current: {current: 10 A}
embodies:
  resistance: {ranges: 100 mΩ}
