// A new plot joins its row a moment before it has a layout, and a resize in between would throw.
// So it is passed over until Bokeh has given it one, which it does as soon as the plot is ready.
function waitForNewPlots(view) {
  let shared = view, updating = 0
  while (!Object.hasOwn(shared, "measure_layout")) shared = Object.getPrototypeOf(shared)
  if (shared.waits_for_plots) return
  shared.waits_for_plots = true
  const update = shared.update_layout
  const children = Object.getOwnPropertyDescriptor(shared, "layoutable_views").get
  const isReady = (one) => updating > 0 || one.model.type != "Figure" || one.layout != null
  shared.update_layout = function() {
    updating++
    try { update.call(this) } finally { updating-- }
  }
  Object.defineProperty(shared, "layoutable_views", {get() { return children.call(this).filter(isReady) }})
}
