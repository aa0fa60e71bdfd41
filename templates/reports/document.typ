// The look of every PDF. All words come from document.json, already translated and as plain text.
#let data = json("document.json")
#let (ink, soft, rule, strong) = (rgb("#1f2a30"), rgb("#56646c"), rgb("#dde3e6"), rgb("#8795a0"))
#let (accent, shade, caution) = (rgb("#0c6b61"), rgb("#f1f6f5"), rgb("#8a4106"))

#set document(title: data.title, author: data.organisation)
#set text(font: data.fonts, size: 10pt, fill: ink, lang: data.language, ligatures: false, hyphenate: false)
#set par(leading: 0.6em, spacing: 1em)
#set list(marker: text(accent, "•"), spacing: 0.75em)
#set heading(numbering: "1.1")
#show heading: set text(weight: 600, fill: accent)
#show heading: it => block(sticky: true, if it.numbering != none { counter(heading).display(it.numbering) + h(0.6em) } + it.body)
#show heading.where(level: 1): set text(15pt)
#show heading.where(level: 1): set block(above: 1.7em, below: 0.8em)
#show heading.where(level: 2): set text(11.5pt, fill: ink)
#show heading.where(level: 2): set block(above: 1.5em, below: 0.8em)

// A word wider than its column breaks between any two characters, and gains no hyphen.
#let breaking(words, room) = {
  let long = regex("\\S{" + str(calc.max(4, int(room))) + ",}")
  if not words.contains(long) { return words }
  show long: word => context if measure(word.text).width > room * text.size {
    word.text.clusters().map(box).join()
  } else { word }
  words
}
#let prose(words) = breaking(words, 40)
#let shortened(words, most) = {
  let letters = words.clusters()
  if letters.len() > most { letters.slice(0, most - 1).join() + "…" } else { words }
}

#let (tables, figures) = (counter("tables"), counter("figures"))
#let caption(word, count, words, steps: true) = {
  if steps { count.step() }
  set text(9pt)
  text(weight: 600, context word + " " + count.display())
  h(0.7em)
  prose(words)
}

#let set-table(it) = {
  let rooms = it.widths.zip(it.indents).map(((width, indent)) => (width - indent - 9) / 8.5)
  let cells(row) = row.zip(rooms).map(((words, room)) => breaking(words, room))
  // Looking for long words in every cell would take as long as setting the table.
  let rows = it.rows
  for index in it.rows_with_long_words { rows.at(index) = cells(rows.at(index)) }
  let last = it.widths.len() - 1
  if it.caption != none {
    block(sticky: true, above: 1.5em, below: 0.4em, caption(data.words.table, tables, it.caption, steps: not it.is_continued))
  }
  set text(8.5pt)
  set par(leading: 0.5em)
  set table.cell(breakable: it.may_break_rows)
  block(below: 1.4em, table(
    columns: it.widths.map(width => width * 1pt),
    align: it.columns.map(column => if column.is_number { right } else { left }),
    inset: (x, _) => (left: if x == 0 { 0pt } else { 4.5pt + it.indents.at(x) * 1pt }, right: if x == last { 0pt } else { 4.5pt }, y: 3.4pt),
    stroke: (_, y) => (bottom: if y == 0 { 0.6pt + strong } else { 0.4pt + rule }),
    table.header(..it.columns.zip(rooms).map(((column, room)) => table.cell(
      align: bottom + if column.is_number { right } else { left },
      text(fill: soft, {
        text(weight: 600, breaking(column.label, room))
        if column.unit != "" { linebreak() + text(7.5pt, breaking(column.unit, room)) }
      }),
    ))),
    ..rows.flatten(),
    ..if it.total != none {
      cells(it.total).map(cell => table.cell(stroke: (top: 0.6pt + strong, bottom: none), text(weight: 600, cell)))
    },
  ))
}

#let formulas = (
  event: $ D = P_s dot V dot E, quad r = P_s dot p dot lambda, quad N = n dot r $,
  traffic: $ N = (q (W + L_v)) / (24000 v) dot n_v min(1, (W + 4) / L_v) dot overline(lambda), quad r = (z (W + 4)) / (24000 v) dot overline(lambda) $,
  step: $ R = sum_(j < m) (f_j - f_(j+1)) D_j + f_m D_m $,
  linear: $ R = sum_(j < m) (f_j - f_(j+1)) (D_j + D_(j+1)) / 2 + f_m D_m $,
  power_law: $ R = sum_(j < m) integral_(f_(j+1))^(f_j) a_j f^(-b_j) dif f + f_m D_m $,
  log_linear: $ R = sum_(j < m) integral_(f_(j+1))^(f_j) (a_j + b_j ln f) dif f + f_m D_m $,
  annuity_cost: $ C = C_0 + (I - S (1 + i)^(-t)) i / (1 - (1 + i)^(-t)) $,
  linear_cost: $ C = C_0 + (I - S) / t + (I + S) / 2 i $,
)

#let facts(pairs) = grid(
  columns: (56mm, 1fr), row-gutter: 0.75em, column-gutter: 4mm,
  ..pairs.map(((label, words)) => (text(fill: soft, breaking(label, 14)), breaking(words, 31))).flatten(),
)

#let key-figure(it) = grid.cell(fill: shade, inset: 8pt, {
  set par(spacing: 0.6em, leading: 0.45em)
  text(8.5pt, fill: soft, it.label)
  parbreak()
  text(if it.figure.len() > 11 { 10pt } else { 17pt }, weight: 600, it.figure)
  parbreak()
  text(8.5pt, fill: soft, it.unit)
})

#let set-block(it) = {
  if it.kind == "heading" {
    heading(level: it.level, prose(it.text), ..if not it.numbered { (numbering: none, outlined: it.level == 1) })
  } else if it.kind == "text" { block(sticky: it.leads, prose(it.text)) }
  else if it.kind == "note" { block(text(8.5pt, fill: soft, prose(it.text))) }
  else if it.kind == "callout" {
    block(width: 100%, stroke: (left: 2.5pt + if it.warns { caution } else { accent }), inset: (left: 10pt, y: 4pt), text(12pt, prose(it.text)))
  } else if it.kind == "list" { list(..it.items.map(prose)) }
  else if it.kind == "facts" { block(above: 1.2em, below: 1.4em, text(if it.small { 8.5pt } else { 1em }, facts(it.pairs))) }
  else if it.kind == "key_figures" {
    block(above: 1.3em, below: 1.3em, grid(columns: (1fr,) * it.figures.len(), gutter: 6pt, ..it.figures.map(key-figure)))
  } else if it.kind == "table" { set-table(it) }
  else if it.kind == "figure" {
    block(breakable: false, above: 1.3em, below: 1.5em, {
      image(it.file, width: 100%, alt: it.caption)
      block(above: 0.5em, caption(data.words.figure, figures, it.caption))
    })
  } else if it.kind == "formula" { formulas.at(it.name) }
  else if it.kind == "signature" {
    v(22mm)
    grid(columns: (1fr,) * it.labels.len(), gutter: 12mm, inset: (top: 5pt), stroke: (top: 0.6pt + strong), ..it.labels.map(label => text(8.5pt, fill: soft, label)))
  } else if it.kind == "contents" {
    show outline.entry: set block(above: 0.65em)
    set outline.entry(fill: repeat(text(fill: strong, "."), gap: 0.3em))
    outline(title: it.text, depth: 1)
  } else if it.kind == "annex" {
    pagebreak(weak: true)
    counter(heading).update(0)
  }
  else { panic("no such block: " + it.kind) }
}

#let letterhead = grid(
  columns: (1fr, auto), align: horizon, gutter: 10mm,
  text(12pt, weight: 600, breaking(data.organisation, 20)),
  if data.logo != none {
    image(data.logo.file, width: calc.min(60mm, 22mm * data.logo.ratio), alt: data.organisation)
  },
)

// The cover and the summary shrink rather than run over their page.
#let on-one-page(body) = layout(room => {
  let fits(factor) = measure(block(width: room.width / factor, body)).height * factor <= room.height
  let factor = (1, 0.94, 0.88, 0.8, 0.7, 0.6, 0.5, 0.4).find(fits)
  if factor in (1, none) { body } else {
    scale(factor * 100%, origin: top + left, reflow: true, block(width: room.width / factor, body))
  }
})

#set page(paper: "a4", margin: (x: (210mm - 476pt) / 2, top: 26mm, bottom: 24mm))
#for file in data.attached { pdf.attach(file.name, relationship: "source", mime-type: file.type, description: file.description) }

#if data.cover != none {
  letterhead
  v(1fr)
  text(13pt, fill: accent, weight: 600, data.cover.kind)
  let size = if data.title.len() > 70 { 18pt } else { 28pt }
  block(above: 7mm, below: 7mm, par(leading: 0.45em, text(size, weight: 600, breaking(data.title, 476pt / size))))
  line(length: 100%, stroke: 1.5pt + accent)
  v(3mm)
  text(11pt, facts(data.cover.facts))
  v(1.6fr)
  text(8.5pt, facts(data.cover.origin))
}

#set page(
  header: if data.cover != none {
    text(8.5pt, fill: soft, shortened(data.title, 60) + h(1fr) + shortened(data.organisation, 40))
  },
  footer: text(8.5pt, fill: soft, data.footer + h(1fr) + context {
    data.words.page.replace("{page}", counter(page).display()).replace("{pages}", str(counter(page).final().first()))
  }),
)

#if data.cover == none { letterhead + v(8mm) }
#if data.summary.len() > 0 {
  on-one-page(data.summary.map(set-block).join())
  pagebreak(weak: true)
}

#let annex = data.blocks.position(it => it.kind == "annex")
#data.blocks.slice(0, annex).map(set-block).join()
#if annex != none {
  set heading(numbering: "A.1")
  data.blocks.slice(annex).map(set-block).join()
}
