// A new plot joins its row a moment before it has a layout, and a resize in between would throw.
// Skipping that one is safe: Bokeh lays the row out again as soon as the plot is ready.
function waitForNewPlots(view) {
  let shared = view
  while (!Object.hasOwn(shared, "measure_layout")) shared = Object.getPrototypeOf(shared)
  if (shared.waits_for_plots) return
  shared.waits_for_plots = true
  const compute = shared.compute_layout
  const isEarly = (one) => one.model.type == "Figure" ? one.layout == null : one.layoutable_views.some(isEarly)
  shared.compute_layout = function() {
    if (!isEarly(this)) compute.call(this)
  }
}
