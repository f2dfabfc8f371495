// A button that opens a panel. It closes on Escape, or on a click elsewhere.
function newMenu(label) {
  const menu = document.createElement("details"), button = document.createElement("summary")
  const panel = document.createElement("div"), style = document.createElement("style")
  style.textContent = `
    details { position: relative; font-size: 0.875rem; }
    summary { list-style: none; cursor: pointer; padding: 0.4rem 0.7rem; border: 1px solid #8889;
              border-radius: 4px; white-space: nowrap; }
    summary::after { content: " ▾" / ""; }
    summary:hover, details[open] > summary { background: #0072B222; }
    details > div { position: absolute; z-index: 1100; margin-top: 2px; padding: 0.4rem; width: max-content;
                    max-width: 90vw; max-height: min(75vh, 100vh - 8rem); overflow-y: auto;
                    border: 1px solid #8889; border-radius: 4px; box-shadow: 0 2px 8px #0004;
                    background: var(--colour-FFFFFF, white); }
    details > div > label { display: flex; gap: 0.5rem; align-items: center; padding: 0.4rem; cursor: pointer; }`
  button.textContent = label
  menu.append(button, style, panel)
  menu.ontoggle = () => {
    panel.style.left = "0"
    const beyond = panel.getBoundingClientRect().right + 20 - document.documentElement.clientWidth
    panel.style.left = `${Math.min(0, -beyond)}px`
  }
  // On the document, since new items take the focus away with the old ones.
  document.addEventListener("keydown", (event) => { if (menu.open && event.key == "Escape") { menu.open = false; button.focus() } })
  document.addEventListener("pointerdown", (event) => { if (!event.composedPath().includes(menu)) menu.open = false })
  return {menu, panel}
}
