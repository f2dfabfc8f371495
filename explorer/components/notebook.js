// The browser sends every update from Python back as a change of its own. A late echo undoes a
// newer value, and one for a plot that has gone takes the visitor's next move down with it.
function stopEchoes() {
  for (const managers of window.PyViz?.shared_views?.values() ?? []) {
    const shared = Object.getPrototypeOf(managers[0]), receive = shared.msg_handler
    if (receive && !shared.drops_echoes) {
      shared.drops_echoes = true
      shared.msg_handler = function(message) {
        const own = this._event_buffer.length
        try { receive.call(this, message) } finally { this._event_buffer.length = own }
      }
    }
  }
}

// JupyterLab cannot see a text box inside a shadow root, and would take Enter for itself.
function keepEnter(event) {
  const [target] = event.composedPath()
  if (event.key == "Enter" && target.tagName == "TEXTAREA" && target != event.target) event.stopPropagation()
}

export function render() {
  stopEchoes()
  addEventListener("keydown", keepEnter, true)
}
