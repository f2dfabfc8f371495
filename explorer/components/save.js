export function render({model}) {
  const row = document.createElement("div")
  row.innerHTML = `<style>
    button { font: inherit; font-size: 0.85rem; padding: 4px 10px; border: 0; border-radius: 4px;
             background: none; color: color-mix(in srgb, #0072B2 75%, currentColor); cursor: pointer; }
    button:hover, button:focus-visible { background: #0072B222; }
    button:not([aria-expanded])::before { content: "↓ " / ""; }
    details > div > div > div { padding: 0.3rem 0.6rem 0; }
    p { margin: 0; font-size: 0.85rem; text-align: right; }
  </style>
  <p hidden>
    <label>Width <input size="7" placeholder="3.5in"></label>
    <label><input type="checkbox" checked> Title</label>
  </p>
  <p role="alert"></p>`
  const [options, complaint] = row.querySelectorAll("p"), [width, title] = row.querySelectorAll("input")
  const add = (textContent, title, onclick) =>
    row.insertBefore(Object.assign(document.createElement("button"), {textContent, title, onclick}), options)
  const placed = []
  function addFiles() {
    for (const part of placed.splice(0)) part.remove()
    let group = ""
    for (const [key, description] of model.buttons) {
      const [label, heading = ""] = key.split("\n").reverse()
      if (heading != group) placed.push(Object.assign(document.createElement("div"), {textContent: group = heading}))
      placed.push(add(label, description, () => model.send_msg({label: key, width: width.value, title: title.checked})))
    }
    row.prepend(...placed)
  }
  model.on("buttons", addFiles)
  addFiles()
  if (model.has_options) {
    const toggle = add("Size…", "Choose a saved picture's width, and whether it has a title.", () => {
      options.hidden = !options.hidden
      toggle.ariaExpanded = !options.hidden
    })
    toggle.ariaExpanded = false
  }
  model.on("msg:custom", ({name, content, error}) => {
    complaint.textContent = error ?? ""
    if (error) return
    const bytes = Uint8Array.from(atob(content), (letter) => letter.charCodeAt(0))
    const href = URL.createObjectURL(new Blob([bytes]))
    Object.assign(document.createElement("a"), {href, download: name}).click()
    setTimeout(() => URL.revokeObjectURL(href), 60_000)
  })
  if (!model.menu) return row
  const {menu, panel} = newMenu(model.menu)
  panel.append(row)
  return menu
}
