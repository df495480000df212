title: Every function, from the data sheet
description: The points follow from the unit's data sheet, and are based on EURAMET cg-15.
points_from: measures
