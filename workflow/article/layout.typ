// The look of the article: its pages, figures and tables.

#let layout(title, author, body) = {
  set document(title: title, author: author, date: none, keywords: (sys.inputs.keyword,))
  set page(paper: "a4", margin: (x: 2.1cm, top: 2cm, bottom: 2.2cm), numbering: "1")
  set text(font: "Libertinus Serif", size: 10.5pt, lang: "en", region: "gb")
  set par(justify: true, leading: 0.6em, spacing: 0.95em)
  set heading(numbering: "1.1")
  show heading.where(level: 1): set text(size: 12.5pt)
  show heading.where(level: 2): set text(size: 11pt)
  show heading: set block(above: 1.3em, below: 0.8em)
  show raw: set text(size: 8pt)
  show figure.caption: it => align(left, text(size: 9.3pt)[*#it.supplement #context it.counter.display().* #it.body])
  show figure.where(kind: table): set figure.caption(position: top)
  show figure.where(kind: table): set text(size: 9.5pt)
  show figure.where(kind: table): set block(spacing: 1.5em)
  set place(clearance: 1.2em)
  set table(stroke: none, inset: (x: 4.5pt, y: 2.6pt))

  text(size: 17pt, weight: "bold", par(justify: false, title))
  par(text(size: 11pt, author))
  body
}

// Every figure is shrunk alike, so that all have one size of type.
#let drawn(name, alt) = scale(88%, reflow: true, image(name + "." + sys.inputs.suffix, alt: alt))
#let made-by(notebook) = text(fill: luma(90))[Made by #box(raw("notebooks/" + notebook + ".ipynb")).]
#let rule = table.hline(stroke: 0.7pt)
#let thin-rule(..place) = table.hline(stroke: 0.35pt, ..place)

// Plain text in which β_m12, N_f, R0 or f1 gets its subscript.
#let with-subscripts(words) = {
  show regex("\b[βSIAN]_[a-z0-9]+|\b[RFMEfm][0-9]\b|N∞"): symbol => {
    let (letter, ..index) = symbol.text.replace("_", "").clusters()
    [#emph(letter)#sub(index.join())]
  }
  words
}

// One of a paper's tables. Each of `paired` has a printed column beside ours, and ours is bold where they differ.
#let compared(rows, paired) = {
  let cells(row) = paired.map(heading => {
    let (printed, ours) = (row.at(heading + " printed"), row.at(heading + " ours"))
    if printed == "" { ([–], [–]) } else if printed == ours { (printed, ours) } else { (printed, strong(ours)) }
  })
  with-subscripts(table(
    columns: 1 + 2 * paired.len(),
    align: (x, y) => if x == 0 { left } else { right },
    rule,
    table.header(
      [], ..paired.map(heading => table.cell(colspan: 2, align: center, heading)),
      [Run], ..paired.map(_ => ([Printed], [Ours])).flatten(),
    ),
    thin-rule(),
    ..rows.map(row => (row.Scenario, ..cells(row))).flatten(),
    rule,
  ))
}
