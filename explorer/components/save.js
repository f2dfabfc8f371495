const STYLE = `
  button { font: inherit; padding: 0.4rem 0.6rem; border: 0; border-radius: 4px; background: none;
           color: var(--colour-0072B2, #0072B2); cursor: pointer; }
  button:hover, button:focus-visible { background: #0072B222; }
  h4, p { margin: 0; padding: 0.3rem 0.6rem 0; font: inherit; max-width: 18rem; }
  p:empty { display: none; }
  hr { border: 0; border-top: 1px solid #8886; }`

const part = (tag, properties, ...children) => {
  const made = Object.assign(document.createElement(tag), properties)
  made.append(...children)
  return made
}

function download(name, content) {
  const bytes = Uint8Array.from(atob(content), (letter) => letter.charCodeAt(0))
  const href = URL.createObjectURL(new Blob([bytes]))
  part("a", {href, download: name}).click()
  setTimeout(() => URL.revokeObjectURL(href), 60_000)
}

export function render({model}) {
  const {menu, panel} = newMenu("Save")
  const width = part("input", {size: 6, placeholder: "3.5in"}), title = part("input", {type: "checkbox", checked: true})
  const options = part("p", {}, part("label", {}, "A plot's width ", width), " ", part("label", {}, title, " Title"))
  const list = part("div", {}), complaint = part("p", {role: "alert"})
  const page = part("div", {}, part("hr", {}), part("button", {
    title: "Make one file with working sliders, to hand out.",
    onclick() { menu.open = false; model.send_msg("page") },
  }, "Web page…"))
  function draw() {
    list.replaceChildren()
    let heading
    for (const {group, label, name, description, note} of model.files) {
      if (group != heading) list.append(part("h4", {}, heading = group))
      const onclick = () => model.send_msg({name, width: width.value, title: title.checked})
      list.append(part("button", {title: description, onclick}, label), part("p", {}, note))
    }
    options.hidden = !model.files.some((file) => file.is_plot)
    page.hidden = !model.has_page
    complaint.textContent = ""
  }
  model.on("files", draw)
  model.on("has_page", draw)
  model.on("msg:custom", ({name, content, error}) => {
    complaint.textContent = error ?? ""
    if (!error) download(name, content)
    menu.open = Boolean(error)
  })
  panel.append(part("style", {}, STYLE), list, options, complaint, page)
  draw()
  return menu
}
