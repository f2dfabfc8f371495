// Only the browser knows a plot's width. So titles are wrapped here, and legends make way.
const ON_A_PHONE = matchMedia("(max-width: 600px)")
const TITLE_MARGIN = 6, LEGEND_GAP = 10
const ruler = document.createElement("canvas").getContext("2d")

function textWidth(text, font) {
  ruler.font = font
  return ruler.measureText(text).width
}

// Break a line after a comma outside brackets if that helps, or else at a space, or else anywhere.
function wrapped(line, fits) {
  if (fits(line) || line.length < 2) return [line]
  for (const breaks of [/[,:;] (?![^(]*\))/g, / /g, /./g]) {
    const ends = [...line.matchAll(breaks)].map((found) => found.index + found[0].length)
    const end = ends.findLast((place) => fits(line.slice(0, place).trimEnd()))
    if (end) return [line.slice(0, end).trimEnd(), ...wrapped(line.slice(end), fits)]
  }
  return [line]
}

// Bokeh clears all but half of the top row of pixels, where a title that grows would leave a trace.
function clearWholly(layer) {
  layer.clear = () => layer.ctx.clearRect(-1, -1, layer.bbox.width + 2, layer.bbox.height + 2)
}

// Returns a function that fits the figure's title again.
function keepTitleWhole(figure) {
  const {title} = figure
  let whole = title.text, shown = whole
  function fit() {
    const view = Bokeh.index.find_one(figure), room = view?.frame && view.bbox.width - 2 * TITLE_MARGIN
    if (!(room > 100)) return  // it is hidden, or has no layout yet
    clearWholly(view.canvas_view.primary)
    const width = (line) => textWidth(line, `bold ${title.text_font_size} ${title.text_font}`)
    const lines = whole.split("\n").flatMap((line) => wrapped(line, (part) => width(part) <= room))
    const offset = Math.min(0, Math.floor(room + TITLE_MARGIN - view.frame.bbox.left - Math.max(...lines.map(width))))
    title.setv({text: shown = lines.join("\n"), offset}, {sync: false})
  }
  title.properties.text.change.connect(() => {
    if (title.text == shown) return
    whole = title.text
    queueMicrotask(fit)
  })
  figure.properties.inner_width.change.connect(() => queueMicrotask(fit))
  return fit
}

// Give a legend below its plot as many columns as fit, and the plot room for its further rows.
// Returns a function that does so again.
function keepLegendCompact(figure, legend) {
  function arrange() {
    const view = Bokeh.index.find_one(figure), room = view?.frame?.bbox.width
    if (!(room > 100)) return
    const font = `${legend.label_text_font_size} ${legend.label_text_font}`
    const widths = legend.items.filter((item) => item.visible).map((item) => legend.glyph_width + LEGEND_GAP + textWidth(item.label.value, font))
    const column = (first, count) => Math.max(...widths.filter((_, place) => place % count == first))
    const total = (count) => widths.slice(0, count).reduce((sum, _, first) => sum + column(first, count), 0)
    const ncols = [5, 4, 3, 2].find((count) => count <= widths.length && total(count) <= room) ?? 1
    legend.setv({location: "center", ncols}, {sync: false})
    const further = Math.max(0, Math.ceil(widths.length / ncols) - 1) * (legend.glyph_height + legend.spacing)
    const sized = view.el.closest(".slot") ?? view.el
    sized.style.setProperty("--legend-rows", `${further}px`)
  }
  if (ON_A_PHONE.matches) legend.setv({glyph_height: 14, label_height: 14, glyph_width: 16}, {sync: false})
  const ofItems = legend.items.flatMap(({properties}) => [properties.visible, properties.label])
  for (const cause of [figure.properties.inner_width, legend.properties.location, legend.properties.ncols, ...ofItems]) {
    cause.change.connect(() => queueMicrotask(arrange))
  }
  return arrange
}

function moveBelow(figure, legend) {
  const look = {orientation: "horizontal", border_line_color: null, margin: 0, padding: 2, spacing: 4, label_standoff: 2}
  legend.setv({location: "center", ...look}, {sync: false})
  figure.setv({center: figure.center.filter((one) => one != legend), below: [...figure.below, legend]}, {sync: false})
}

const fitters = new WeakMap()

function fitFigure(figure) {
  const legendsIn = (place) => place.filter((one) => one.type == "Legend")
  if (ON_A_PHONE.matches) legendsIn(figure.center).forEach((legend) => moveBelow(figure, legend))  // any corner is too small
  if (!fitters.has(figure)) fitters.set(figure, keepTitleWhole(figure))
  for (const legend of legendsIn(figure.below)) {
    if (!fitters.has(legend)) fitters.set(legend, keepLegendCompact(figure, legend))
    fitters.get(legend)()
  }
  fitters.get(figure)()
}
