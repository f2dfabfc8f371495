// Changes to the same keys make one history entry, if they come this close or within one drag.
const SAME_MOVE_MS = 1500, RETRY_MS = 1500

function changedKeys(before, after) {
  const [one, other] = [before, after].map((query) => new URLSearchParams(query))
  const keys = new Set([...one.keys(), ...other.keys()])
  return [...keys].filter((key) => `${one.getAll(key)}` != `${other.getAll(key)}`).sort().join()
}

function followThePage(model) {
  let shown = model.query, last = {}, drag = null, returning = false
  addEventListener("pointerdown", () => { drag = {}; returning = false }, true)
  addEventListener("keydown", () => { returning = false }, true)
  addEventListener("pointerup", () => { drag = null }, true)
  model.on("query", () => {
    const move = {keys: changedKeys(shown, model.query), time: Date.now(), drag}
    const close = move.time - last.time < SAME_MOVE_MS || (drag != null && drag == last.drag)
    const replace = returning || (close && move.keys == last.keys)
    const theme = new URLSearchParams(location.search).get("theme")
    const address = `?${model.query}${theme ? `&theme=${encodeURIComponent(theme)}` : ""}`
    history[replace ? "replaceState" : "pushState"](null, "", address)
    shown = model.query
    last = returning ? {} : move
  })
  addEventListener("popstate", () => {
    returning = true
    model.send_msg(location.search)
  })
}

function comeBack() {
  const notice = document.createElement("div")
  notice.setAttribute("role", "alert")
  notice.textContent = "The connection was lost. This page will come back with the same settings."
  notice.style.cssText = `position: fixed; inset: 0; z-index: 9999; display: grid; place-items: center;
    padding: 2rem; background: #000B; color: white; font: 1.3rem sans-serif; text-align: center`
  document.body.append(notice)
  const retry = async () => {
    const answer = await fetch("static/js/bokeh.min.js", {method: "HEAD", cache: "no-store"}).catch(() => null)
    answer?.ok ? location.reload() : setTimeout(retry, RETRY_MS)
  }
  setTimeout(retry, RETRY_MS)
}

export function render({model, view}) {
  dropWidgetEchoes(view)
  waitForNewPlots(view)
  const mark = document.createElement("div")
  adaptPlots(view.model.document, mark)
  followThePage(model)
  let lost = false
  view.model.document.on_event("connection_lost", () => {
    lost || comeBack()
    lost = true
  })
  return mark
}
