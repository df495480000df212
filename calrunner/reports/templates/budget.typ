// An uncertainty budget on its own.
#import "parts.typ": *

#let data = json("data.json")
#set document(title: data.title, date: none)
#show: house-style
#set page(paper: "a4", margin: 20mm, footer: context small[
  #data.software #h(1fr) Page #counter(page).display() of #counter(page).final().first()
])

#text(fill: grey, smallcaps[Uncertainty budget])
#v(-6pt)
#text(size: 16pt, fill: ink, weight: "bold", data.title)

#pad(left: 6mm, y: 2mm, data.model.map(code).join(linebreak()))

#budget(data)

#if data.warnings.len() > 0 [
  == Warnings
  #list(..data.warnings)
]
