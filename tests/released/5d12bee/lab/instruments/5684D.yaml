# The drift and temperature coefficient are those published for the 1 Ω resistor of this set.
like: WLN-6
maker: Tinsley
model: 5684D
description: 1 kΩ four-terminal standard resistor
ports:
  current: {current: 30 mA}
embodies:
  resistance: {ranges: 1 kΩ}
