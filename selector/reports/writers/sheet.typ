// The selection sheet's layout. Every word comes from content.json, as a string, so none can act as markup.
#let data = json("content.json")
#let (ink, grey, rule, amber, red) = ("#17425f", "#56626f", "#d3d9df", "#9a4208", "#b3261e").map(rgb)

#set document(title: data.title)
#set text(font: "DejaVu Sans", size: 7.6pt, hyphenate: false)
#set par(leading: 0.55em)
#set block(spacing: 0.8em)
#set page(paper: data.paper, margin: (x: 14mm, top: 12mm, bottom: 15mm))
#let footer(words) = context {
  set text(size: 6.5pt, fill: grey)
  words + h(1fr) + data.program + h(2em) + counter(page).display("1 / 1", both: true)
}
// A very long word may break anywhere.
#show regex("[^\\s\\x{200B}]{22,}"): word => word.text.clusters().chunks(4).map(array.join).join("\u{200B}")

#let title(words) = block(below: 0.2em, above: 1.7em, width: 100%, stroke: (bottom: 0.8pt + ink), inset: (bottom: 0.45em),
  text(weight: "bold", fill: ink, size: 1.1em, words))
#let quiet = text.with(fill: grey)
#let lined = table.with(stroke: (x, y) => (bottom: 0.3pt + rule), inset: (x: 0.25em, y: 0.4em))

#let figures(facts) = {
  if facts.title != "" { title(facts.title) }
  lined(columns: (auto, 1fr), align: (left, right), ..facts.pairs.map(((label, value)) => (quiet(label), value)).flatten())
}

#let status(label) = {
  if label == "warning" { text(fill: amber, weight: "bold", "▲ warned") }
  else if label == "failed" { text(fill: red, weight: "bold", "✕ failed") }
  else if label == "passed" { "✓ passed" }
  else if label == "not checked" { quiet("○ not checked") }
  else { quiet(label) }
}

#let sentences(facts) = {
  title(facts.title)
  lined(columns: (9em, 1fr), ..facts.pairs.map(((label, value)) => (status(label), value)).flatten())
}

#let tabulated(grid, gap: 0.7em, inline: false) = {
  title(grid.title)
  let count = grid.columns.len()
  let numbered = grid.columns.first().name == "#"
  table(
    columns: grid.columns.map(column => if (column.numeric or column.name in ("Tag", "Motor", "Status")) and grid.columns.any(c => not c.numeric) { auto } else { 1fr }),
    align: grid.columns.map(column => if column.numeric { right } else { left }),
    stroke: none,
    inset: (x, y) => (left: if x == 0 { 0.25em } else { gap }, right: if x == count - 1 { 0.25em } else { gap / 2 }, y: 0.45em),
    table.header(..grid.columns.map(column => quiet(column.name + if column.unit != "" { "\n" + column.unit }))),
    table.hline(stroke: 0.3pt + rule),
    ..grid.rows.map(row => {
      if inline { (row.cells.first() + h(0.8em) + quiet(size: 0.92em, row.detail), ..row.cells.slice(1)) } else { row.cells }
      if row.detail != "" and not inline {
        if numbered { (table.cell(inset: 0pt, none),) }
        (table.cell(colspan: count - int(numbered), align: left, inset: (top: 0pt), quiet(size: 0.92em, row.detail)),)
      }
      row.warnings.map(words => table.cell(colspan: count, align: left, inset: (top: 0pt), text(fill: amber, size: 0.92em, "▲ " + words)))
      (table.hline(stroke: 0.3pt + rule),)
    }).flatten(),
  )
  if grid.footnote != "" and not inline { block(quiet(grid.footnote)) }
}

// Set the body in smaller type until it takes at most this share of the page.
#let fitted(share, largest, body) = layout(room => {
  let size = largest
  while size > 2pt and measure(block(width: room.width, text(size: size, body))).height > share * room.height {
    size -= 0.2pt
  }
  block(width: 100%, breakable: false, text(size: size, body))
})

#let masthead(kind, name) = grid(columns: (1fr, auto), column-gutter: 2em, align: (left + bottom, right + top),
  {
    quiet(size: 1.1em, tracking: 0.08em, kind)
    block(above: 0.9em, text(size: if name.len() > 60 { 1.4em } else { 2.1em }, weight: "bold", fill: ink, name))
  },
  if data.logo { box(width: 45mm, height: 13mm, align(right, image(read("logo", encoding: none), height: 13mm, fit: "contain"))) },
)
#let banner(colour, lead, words) = block(above: 1em, width: 100%, stroke: 0.8pt + colour, inset: 0.55em,
  text(fill: colour, strong(lead) + " " + words))
#let parts(blocks) = for part in blocks { if part.kind == "grid" { tabulated(part) } else { sentences(part) } }

#let first-page(sheet) = {
  fitted(0.63, 7.6pt, {
    masthead("PUMP SELECTION SHEET", sheet.name)
    if sheet.failures.len() > 0 { banner(red, "This pump does not meet the duty.", sheet.failures.join(" ")) }
    if sheet.changes.len() > 0 { banner(red, "Changed since it was saved.", sheet.changes.join(" ")) }
    if sheet.generic {
      banner(amber, "Generic pump, not a product.", "Its curves are made from published correlations; do not order from them.")
    }
    block(above: 1em, table(columns: (3fr, 1.6fr, 3fr, 2fr, 1.5fr), stroke: 0.4pt + rule, inset: 0.55em,
      ..sheet.titles.map(((label, value)) => quiet(size: 0.85em, label) + "\n" + value)))
    block(above: 1.5em, grid(columns: (1fr, 1fr, 1.15fr), column-gutter: 1.6em,
      { tabulated(sheet.duty, gap: 0.4em); v(-0.8em); figures(sheet.liquid) }, figures(sheet.pump), figures(sheet.performance)))
    if sheet.conditions.rows.len() > 0 { tabulated(sheet.conditions, inline: true) }
    if data.boxes != "" { block(text(fill: amber, data.boxes)) }
    if sheet.warnings.len() > 0 {
      title(str(sheet.warnings.len()) + if sheet.warnings.len() == 1 { " warning" } else { " warnings" })
      block(above: 0.7em, list(marker: text(fill: amber, "▲"), spacing: 0.6em, ..sheet.warnings))
    }
  })
  block(height: 1fr, width: 100%, above: 1.2em, layout(room => {
    let (name, _) = sheet.charts.filter(((_, high)) => high * 0.97in <= room.height).at(0, default: sheet.charts.last())
    image(name, width: 100%, height: room.height, fit: "contain")
  }))
}

#let second-page(sheet) = fitted(0.99, 8.2pt, {
  parts(sheet.blocks)
  block(above: 1.2em, quiet("These figures are calculated from catalog curves and are no maker's guarantee. The request and its result are attached to this file as " + sheet.attachment + ", and 'selector replay' checks them against today's catalog."))
  block(above: 3.5em, grid(columns: (1fr, 1fr, 1fr), column-gutter: 2em,
    ..("Prepared", "Checked", "Approved").map(role => block(width: 100%, stroke: (top: 0.4pt + grey), inset: (top: 0.4em), quiet(role)))))
})

#if data.cover.len() > 0 {
  page(footer: footer(""), { masthead("PUMP SCHEDULE", data.title); parts(data.cover) })
}
#for sheet in data.sheets {
  page(footer: footer(sheet.footer), {
    pdf.attach(sheet.attachment, read(sheet.record, encoding: none), mime-type: "application/json", description: "The request and its result")
    first-page(sheet)
    pagebreak()
    second-page(sheet)
  })
}
