// Each point of one unit, over its calibrations.
#import "parts.typ": *

#let data = json("data.json")
#show: house-style
#set page(
  width: 210mm, height: if data.paged { 297mm } else { auto }, margin: 14mm,
  header: if data.simulated != none { text(size: 9pt, fill: red, weight: "bold", data.simulated) },
)

#text(size: 15pt, fill: ink, weight: "bold", data.title)

#grid(
  columns: (1fr, 1fr), column-gutter: 8mm, row-gutter: 6mm,
  ..data.charts.map(chart => error-chart(chart, height: 32mm)),
)
