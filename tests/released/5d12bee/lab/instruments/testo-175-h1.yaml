# Read by eye. Its readings are recorded and compared with the procedure's conditions; they enter
# no budget, so it needs no accuracy table. The ranges are from memory.
maker: Testo
model: 175-H1
description: Thermo-hygrometer

measures:
  temperature:
    ranges: {range: 55 °C, resolution: 0.1 °C}
  humidity:
    ranges: {range: 100 %, resolution: 0.1 %}
