export function render({model}) {
  const {menu, panel} = newMenu(model.label), boxes = new Map()
  function draw() {
    const keys = model.items.map(([key]) => key)
    if (keys.join() != [...boxes.keys()].join()) {  // otherwise the focus stays where it is
      boxes.clear()
      panel.replaceChildren(...model.items.map(([key, text, title]) => {
        const box = Object.assign(document.createElement("input"), {type: "checkbox"})
        const label = Object.assign(document.createElement("label"), {title})
        box.onchange = () => model.send_msg({key, ticked: box.checked})
        label.append(box, text)
        boxes.set(key, box)
        return label
      }))
    }
    for (const [key, , , ticked, locked] of model.items) Object.assign(boxes.get(key), {checked: ticked, disabled: locked})
  }
  model.on("items", draw)
  draw()
  return menu
}
