// A calibration certificate. Every figure and sentence comes from data.json, already rounded.
#import "parts.typ": *

#let data = json("data.json")
#let identity = if data.number == none { "DRAFT" } else { data.number }
#let marks = (
  if data.simulated != none { "SIMULATED" },
  if data.number == none { "DRAFT" },
  if data.incomplete != "" { "INCOMPLETE" },
).filter(mark => mark != none)

#set document(title: "Certificate of Calibration " + identity, author: data.lab.name, date: none)
#show: house-style
#set page(
  paper: "a4",
  margin: (x: 20mm, top: 26mm, bottom: 26mm),
  header: context if counter(page).get().first() > 1 {
    small[#data.lab.name #h(1fr) Certificate of Calibration #identity]
    v(-4pt)
    line(length: 100%, stroke: hairline)
  },
  footer: context {
    line(length: 100%, stroke: hairline)
    v(-4pt)
    small[
      Record #data.run #h(1fr)
      #text(fill: red, weight: "bold", marks.join(" · ")) #h(1em)
      Page #counter(page).display() of #counter(page).final().first() \
      #text(size: 7pt)[SHA-256 #data.hash]
    ]
  },
  background: if marks.len() > 0 {
    rotate(-40deg, text(size: 84pt, weight: "bold", fill: luma(243), marks.first()))
  },
)

#let facts(..rows) = text(size: 11pt, grid(
  columns: (46mm, 1fr), row-gutter: 10pt,
  ..rows.pos().filter(row => row != none).map(((name, value)) => (text(fill: grey, name), value)).flatten(),
))
#let job(key, always: true) = {
  let detail = data.job.at(key)
  if detail.text != "" { (detail.label, detail.text) }
  else if always { (detail.label, text(fill: red)[not given]) }
}
#let by-run(key) = data.runs.map(run => {
  if run.name != "" [#run.name: ]
  run.at(key)
}).join(linebreak())

// ---- Cover ----

#grid(
  columns: if data.logo == none { (1fr,) } else { (auto, 1fr) }, column-gutter: 6mm, align: horizon,
  ..if data.logo != none { (image(data.logo, height: 18mm),) },
  [
    #text(size: 17pt, fill: ink, weight: "bold", data.lab.name) \
    #text(fill: grey, data.lab.address)
    #if data.lab.accreditation != "" [\ #text(fill: grey, data.lab.accreditation)]
  ],
)
#line(length: 100%, stroke: 1.2pt + ink)
#v(1fr)
#align(center)[
  #text(size: 26pt, fill: ink, tracking: 0.5pt, smallcaps[Certificate of Calibration])
  #v(-12pt)
  #text(size: 13pt, if data.number == none [DRAFT: not issued, and not valid as a certificate] else [No. #data.number])
]
#v(8mm)
#for notice in (data.simulated, data.incomplete, data.amendment) {
  if notice not in (none, "") { banner(notice) }
}
#v(5mm)
#facts(
  (data.job.unit.label, strong(data.job.unit.text)),
  job("serial"),
  job("condition", always: false),
  job("customer"),
  job("contact"),
  job("number", always: false),
  job("received", always: false),
  ([Calibration], data.title),
  ([Date of calibration], data.dates),
  ([Place], (data.lab.name, data.lab.address).filter(part => part != "").join(", ")),
  ([Room], by-run("room")),
  if data.measured_again != "" { ([Measured as left], data.measured_again) },
  job("adjusted", always: false),
  job("due", always: false),
  ([Result], [#strong(by-run("tally")) #data.part]),
  ..data.findings.map(each => (
    each.kind, if each.kind == "Failed" { text(fill: red, weight: "bold", each.text) } else { each.text },
  )),
)
#v(2fr)
#let signature(role, name) = [
  #if name in (none, "") { text(fill: red)[none] } else { name }
  #v(-6pt)
  #line(length: 100%, stroke: 0.5pt + ink)
  #v(-6pt)
  #small(role)
]
#grid(
  columns: (1fr, 1fr, 1fr), column-gutter: 9mm, align: bottom,
  signature([Calibrated by], data.job.operator.text),
  signature([Authorised by], data.authorised_by),
  signature([Date of issue], data.issued),
)
#v(5mm)
#small(data.scope)
#pagebreak()

// ---- Method and results ----

= Method
#data.description Procedure: #data.procedure, run with #data.software.

#data.sign

= Standards and traceability
#data.traceability

#let certified = data.standards.filter(each => each.number != "")
#if certified.len() > 0 { text(size: 9pt, table(
  columns: (auto, auto, auto, 1fr, auto, auto),
  stroke: none, inset: (x: 4pt, y: 3pt),
  table.hline(stroke: rule),
  table.header([*Standard*], [*Serial number*], [*Certificate*], [*Issued by*], [*Date*], [*Due*]),
  table.hline(stroke: hairline),
  ..certified.map(each => (
    each.name, each.serial, each.number, each.issuer, each.date, each.due,
  ).map(cell => if cell == "" { "–" } else { cell })).flatten(),
  table.hline(stroke: rule),
)) }

#let others = data.standards.filter(each => each.number == "")
#if others.len() > 0 [
  Also used, with no certificate and so no claim of traceability:
  #others.map(each => each.name + if each.serial != "" { " (" + each.serial + ")" }).join(", ").
]

= Uncertainty and conformity
#data.uncertainty

#data.specification #data.rule

#let listing(title, items) = if items.len() > 0 {
  heading(level: 2, title)
  text(size: 9.5pt, list(..items))
}

= Results
#for section in data.sections { section-table(section) }

#if data.checks.len() > 0 {
  heading(level: 2)[Checks]
  let names = data.runs.map(run => if run.name == "" { "Verdict" } else { run.name })
  text(size: 9pt, table(
    columns: (1fr, ..(auto,) * names.len()), stroke: none, inset: (x: 3pt, y: 2.8pt),
    table.header(table.hline(stroke: rule), [*Check*], ..names.map(strong), table.hline(stroke: hairline)),
    ..data.checks.map(each => (each.text, ..each.verdicts.map(verdict))).flatten(),
    table.hline(stroke: rule),
  ))
}
#listing([Not covered], data.not_covered.map(each => [#each.label (#each.reason)]))

#let of-runs(items) = data.runs.map(run => items(run).map(item => {
  if run.name != "" [#run.name: ]
  item
})).flatten()
#listing([Further results], of-runs(run => run.also.map(each => [#each.label: #each.statement])))
#let departures = of-runs(run => run.departures)
#listing([Deviations from the method], if departures.len() > 0 { departures } else { ("None.",) })
#listing([Remarks], of-runs(run => run.cautions))
#listing([Unchecked data-sheet tables: used, but not yet compared with their source], data.unchecked)

// ---- Annex ----

#for run in data.runs.filter(run => run.annex.len() > 0) {
  heading[Annex: readings and uncertainty budgets#if run.name != "" [, #lower(run.name)]]
  pad(left: 6mm, data.model.map(code).join(linebreak()))
  for chart in run.plots { v(3mm); error-chart(chart) }
  for point in run.annex {
    block(breakable: point.readings.any(series => series.values.len() > 100), above: 1.8em, {
      heading(level: 2)[#point.section, #point.label #h(1fr) #small(text(weight: "regular")[Ranges: #point.ranges])]
      for series in point.readings {
        text(size: 8.5pt, grid(
          columns: (20mm, 1fr), strong(series.name),
          grid(columns: (1fr,) * 5, row-gutter: 4pt, align: right, ..series.values),
        ))
      }
      budget(point)
      text(size: 8.5pt, (point.judgement + point.notes).join(linebreak()))
    })
  }
}

#v(6mm)
#align(center, small[End of certificate])
