// Plots arrive in light colours. The page's variables of explorer/plots/dark.py give the dark ones.
const NAMED_COLOURS = {white: "#FFFFFF", black: "#000000"}
const lightColours = new WeakMap()

// A model's colours as they arrived. Text on a heat map is named, and keeps its colour as the map does.
function coloursOf(model) {
  const named = model.type == "Text" ? {} : NAMED_COLOURS
  return Object.values(model.properties)
    .filter(({attr}) => attr.endsWith("_color"))
    .map(({attr}) => [attr, model[attr]?.value ?? model[attr]])
    .map(([name, colour]) => [name, named[colour] ?? colour])
    .filter(([, colour]) => /^#[0-9a-f]{6}$/i.test(colour))
}

function recolour(model, pageStyle) {
  if (!lightColours.has(model)) lightColours.set(model, coloursOf(model))
  for (const [name, light] of lightColours.get(model)) {
    const colour = pageStyle.getPropertyValue(`--colour-${light.slice(1).toUpperCase()}`).trim() || light
    if (colour != (model[name]?.value ?? model[name])) model.setv({[name]: colour}, {sync: false})
  }
}
