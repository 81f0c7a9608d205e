#import "layout.typ": *
#import "values.typ": *

#set text(size: 10.5pt)
#heading(numbering: none)[Appendix: the #count("numbers") printed numbers]

They stand in the order of each paper, with our value to the printed digits. A number without a gap reproduces, and a gap beyond
10% is bold. $E_0$ and $E_1$ are the disease-free and the endemic equilibrium; $macron(theta)$, $macron(phi.alt)$ and
$f(phi.alt)$ place an example in Fig 9 of 2004.

#set text(size: 9pt)
#set par(justify: false)

#let row(number) = (
  number.place,
  number.quantity,
  number.printed,
  number.ours,
  if number.size == "beyond" { strong(number.gap) } else { number.gap },
)

#with-subscripts(table(
  columns: (1fr, 2fr, 1fr, 1fr, 1fr),
  align: (x, y) => if x < 2 { left } else { right },
  inset: (x: 4pt, y: 2.5pt),
  rule,
  table.header[Where][Quantity][Printed][Ours][Gap],
  ..data
    .papers
    .values()
    .map(paper => (thin-rule(), table.cell(colspan: 5, strong(paper.label)), paper.numbers.values().map(row)))
    .flatten(),
  rule,
))
