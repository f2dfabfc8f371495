// Adapt a document's plots to the page's type, colours and width, now and whenever these change.
const PHONE_TEXT_SCALE = 0.86

function adaptPlots(doc, place) {
  // Its colour follows the theme, and the transition tells when.
  const probe = place.appendChild(document.createElement("span"))
  probe.style.cssText = "color: var(--colour-FFFFFF, white); transition: color 1ms"
  function adapt() {
    const rem = parseFloat(getComputedStyle(document.documentElement).fontSize), pageStyle = getComputedStyle(probe)
    const models = [...doc.all_models]
    for (const model of models) {
      scaleText(model, ON_A_PHONE.matches ? PHONE_TEXT_SCALE : Math.max(1, rem / 16))
      recolour(model, pageStyle)
    }
    models.filter((model) => model.type == "Figure").forEach(fitFigure)
  }
  doc.on_change((event) => {
    if ((event.events ?? [event]).some((one) => one.attr == "children" && one.model.type == "Row")) queueMicrotask(adapt)
  })
  addEventListener("resize", adapt)
  probe.ontransitionend = adapt
  adapt()
}
