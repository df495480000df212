// The pieces that certificates, budgets and plots share. A lab's own template may import them.

#let ink = rgb("#17324d")
#let grey = rgb("#5b6670")
#let faint = rgb("#d5dae0")
#let red = rgb("#a4161a")
#let hairline = 0.4pt + faint
#let rule = 0.7pt + ink

#let house-style(body) = {
  set text(font: "Libertinus Serif", size: 10.5pt, number-width: "tabular", lang: "en")
  set par(leading: 0.55em, spacing: 0.9em)
  set list(indent: 0.2em, spacing: 0.65em)
  show heading: set text(fill: ink)
  show heading.where(level: 1): set text(size: 12.5pt)
  show heading.where(level: 2): set text(size: 11pt)
  show heading: set block(above: 1.5em, below: 0.75em)
  // A long word may break anywhere, or it would run off the page.
  show regex("\\S{24,}"): word => word.text.clusters().join(box())
  body
}

#let small(body) = text(size: 8.5pt, fill: grey, body)
#let code(line) = text(font: "DejaVu Sans Mono", size: 8pt, line)

#let banner(words) = block(
  width: 100%, inset: 7pt, stroke: 0.8pt + red, text(fill: red, weight: "bold", words),
)

#let verdict(word) = if word in ("pass", "not made") { word } else {
  if word.contains("fail") { text(weight: "bold", fill: red, upper(word)) } else { emph(word) }
}

// One section's results. A number takes three columns (whole part, decimals, unit) after a gap.
#let section-table(section) = block(breakable: section.rows.len() > 14, above: 1.3em, width: 100%, {
  heading(level: 2, section.title)
  if section.conditions != "" { block(above: 0pt, below: 5pt, sticky: true, small(section.conditions)) }
  let columns = section.columns
  set text(size: if columns.len() > 10 { 7.5pt } else { 9pt })
  let cells(row) = row.zip(columns).map((((whole, decimals, unit), column)) => {
    if column.is_verdict {
      ([], table.cell(colspan: 3, align: left, verdict(whole)))
    } else { ([], box(whole), decimals, if unit != "" { box(h(0.25em) + unit) }) }
  })
  let runs = columns.map(column => column.run).dedup()
  let above = if runs.len() > 1 {
    let edges = range(columns.len()).filter(n => n == 0 or columns.at(n).run != columns.at(n - 1).run)
    edges.zip(edges.slice(1) + (columns.len(),)).map(((start, end)) => {
      table.cell(colspan: 4 * (end - start), align: center, strong(columns.at(start).run))
    })
  } else { () }
  let with-gaps(gap) = table(
    columns: (0pt, auto, auto, auto) + (gap, auto, auto, auto) * (columns.len() - 1),
    align: (x, _) => if calc.rem(x, 4) == 1 { right } else { left },
    stroke: none, inset: (x: 0pt, y: 2.7pt),
    fill: (_, y) => if y > 0 and calc.even(y) { rgb("#17324d0c") },
    table.header(
      table.hline(stroke: rule),
      ..above,
      ..columns.map(column => (
        [], table.cell(colspan: 3, align: if column.is_verdict { left } else { right }, strong(column.heading)),
      )).flatten(),
      table.hline(stroke: hairline),
    ),
    ..section.rows.map(cells).flatten(),
    table.hline(stroke: rule),
  )
  // A table that is too wide gets smaller type, or its figures would run into each other.
  // To measure it is slow, so one with few characters to a row is taken to fit.
  let longest(n) = calc.max(0, ..section.rows.map(row => row.at(n).join().len()))
  let characters = range(columns.len()).map(longest).sum()
  if columns.len() < 10 and characters < 80 { with-gaps(1fr) } else {
    layout(area => {
      let needed = measure(with-gaps(0.6em)).width
      set text(size: calc.min(1, area.width / needed) * 1em)
      with-gaps(1fr)
    })
  }
})

// Errors with their uncertainty. A result that did not pass is a square, not only red.
#let error-chart(chart, height: 42mm) = block(breakable: false, width: 100%, layout(area => {
  set text(size: 7.5pt)
  let (low, high) = (chart.ticks.first().y, chart.ticks.last().y)
  let (margin, count) = (12mm, chart.marks.len())
  let pitch = (area.width - margin) / count
  let y(value) = height * (high - value) / (high - low)
  let level(value, stroke) = place(dx: margin, dy: y(value), line(length: area.width - margin, stroke: stroke))
  let widest = calc.max(..chart.marks.map(mark => measure(mark.label).width))
  let upright = widest + 4pt > pitch
  block(below: 8pt, text(size: 9pt, fill: ink, weight: "bold", chart.title))
  block(width: 100%, height: height + if upright { widest + 6pt } else { 14pt }, {
    for tick in chart.ticks {
      level(tick.y, if tick.y == 0 { 0.5pt + grey } else { hairline })
      place(dy: y(tick.y) - 2.5pt, box(width: margin - 4pt, align(right, tick.label)))
    }
    if chart.limit != none {
      for side in (-1, 1) { level(side * chart.limit, (paint: red, thickness: 0.8pt, dash: "dashed")) }
    }
    for (index, mark) in chart.marks.enumerate() {
      let x = margin + pitch * (index + 0.5)
      let failed = mark.verdict.ends-with("fail")
      let paint = if failed { red } else { ink }
      let (top, bottom) = (y(mark.y + mark.U), y(mark.y - mark.U))
      place(line(start: (x, top), end: (x, bottom), stroke: 0.7pt + paint))
      for end in (top, bottom) {
        place(line(start: (x - 2pt, end), end: (x + 2pt, end), stroke: 0.7pt + paint))
      }
      place(dx: x - 1.8pt, dy: y(mark.y) - 1.8pt,
        if failed { square(size: 3.6pt, fill: paint) } else { circle(radius: 1.8pt, fill: paint) })
      if upright {
        place(dx: x - 2.5pt, dy: height + 4pt,
          rotate(-90deg, reflow: true, box(width: widest + 1pt, align(right, mark.label))))
      } else {
        place(dx: x - pitch / 2, dy: height + 5pt, box(width: pitch, align(center, mark.label)))
      }
    }
  })
}))

// A budget: the table, with a bar for each line's share of the variance, and then the sources.
#let budget(result) = {
  set text(size: 8.5pt)
  table(
    columns: (auto, auto, auto, auto, auto, auto, auto, 1fr, auto),
    align: (left, right, right, left, right, right, right, left + horizon, right),
    stroke: none,
    inset: (x: 4pt, y: 2.6pt),
    table.hline(stroke: rule),
    table.header(
      [*Quantity*], [*Estimate*], [*_u_*], [*Distribution*], [*_ν_*], [*Sensitivity*],
      [*Contribution*], table.cell(colspan: 2, align: left)[*Share of variance*],
    ),
    table.hline(stroke: hairline),
    ..result.lines.map(line => (
      line.name, line.value, line.u, line.distribution, line.dof, line.sensitivity,
      line.contribution, box(width: line.bar * 100%, height: 5.5pt, fill: ink), line.share,
    )).flatten(),
    table.hline(stroke: rule),
  )
  text(size: 9.5pt)[#strong(result.statement) #h(1fr) #result.combined]
  if result.monte_carlo.len() > 0 { par(result.monte_carlo.join(linebreak())) }
  set text(size: 8pt, fill: grey)
  grid(
    columns: (auto, 1fr), column-gutter: 8pt, row-gutter: 3.5pt,
    ..result.lines.map(line => (line.name, line.source)).flatten(),
  )
}
