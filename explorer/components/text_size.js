// Bokeh mismeasures relative sizes. So plots give theirs in pixels, and grow here with the page's.
const SIZES = {
  Title: ["text_font_size"],
  Text: ["text_font_size"],
  Legend: ["label_text_font_size"],
  Figure: ["min_border_left"],
  ColorBar: ["major_label_text_font_size"],
  LinearAxis: ["axis_label_text_font_size", "major_label_text_font_size"],
  LogAxis: ["axis_label_text_font_size", "major_label_text_font_size"],
}
const textScales = new WeakMap()

function scaleText(model, scale) {
  const factor = scale / (textScales.get(model) ?? 1)
  if (factor == 1 || !(model.type in SIZES)) return
  textScales.set(model, scale)
  for (const name of SIZES[model.type]) {
    const size = model[name]?.value ?? model[name], scaled = factor * parseFloat(size)
    model.setv({[name]: typeof size == "number" ? Math.round(scaled) : `${scaled}px`}, {sync: false})
  }
}
