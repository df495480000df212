title: Every output, from the data sheet
description: The points follow from the unit's data sheet, in each range and band.
points_from: sources
conditions: {temperature: 23 ± 2 °C, humidity: up to 65 %}
