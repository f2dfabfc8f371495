export function render({model}) {
  const row = document.createElement("div")
  row.innerHTML = `<style>
    button { font: inherit; font-size: 0.85rem; padding: 4px 10px; border: 0; border-radius: 4px;
             background: none; color: color-mix(in srgb, #0072B2 75%, currentColor); cursor: pointer; }
    button:hover, button:focus-visible { background: #0072B222; }
    button::before { content: "↓ " / ""; }
  </style>`
  for (const [label, description] of model.buttons) {
    const button = Object.assign(document.createElement("button"), {textContent: label, title: description})
    button.onclick = () => model.send_msg(label)
    row.append(button)
  }
  model.on("msg:custom", ({name, content}) => {
    const bytes = Uint8Array.from(atob(content), (letter) => letter.charCodeAt(0))
    const href = URL.createObjectURL(new Blob([bytes]))
    Object.assign(document.createElement("a"), {href, download: name}).click()
    setTimeout(() => URL.revokeObjectURL(href), 60_000)
  })
  return row
}
