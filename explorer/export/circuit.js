// The circuit on an erasure channel, under Arıkan's kernel. It follows engine/codes/trace.py and
// explorer/plots/circuit, whose parts and sentences it is given. A test holds the two equal.
const LEAST = 1e-150, IMPOSSIBLE = 1e-100, TIE = 1 - 1e-9, BAR = 18, MOST_NAMED_WIRES = 4
const range = (count) => [...Array(count).keys()]
const filled = (template, values) => template.replace(/\{(\w+)\}/g, (all, name) => values[name] ?? all)

function wireValues(u) {
  const stages = [u]
  for (let half = 1; half < u.length; half *= 2) {
    stages.push(stages.at(-1).map((bit, j, bits) => j & half ? bit : bit ^ bits[j + half]))
  }
  return stages
}

function scaled(zero, one) {
  const scale = 1 / Math.max(zero, one)
  return [Math.max(zero * scale, LEAST), Math.max(one * scale, LEAST)]
}

// The beliefs that lead to the next input, by stage and wire, given the decisions before it.
function beliefsFor(y, decisions) {
  const known = wireValues(y.map((_, j) => decisions[j] ?? 0)), beliefs = known.map(() => [])
  let block = y.map((output) => scaled(+(output != 1), +(output != 0)))
  for (let stage = known.length - 1; stage >= 0; stage--) {
    const first = decisions.length >> stage << stage, half = block.length / 2
    block.forEach(([zero, one], j) => { beliefs[stage][first + j] = [zero / (zero + one), one / (zero + one)] })
    block = range(Math.floor(half)).map((j) => {
      const a = block[j], b = block[j + half], bit = known[stage - 1][first + j]
      if (decisions.length & half) return scaled(a[bit] * b[0], a[1 - bit] * b[1])
      return scaled(a[0] * b[0] + a[1] * b[1], a[1] * b[0] + a[0] * b[1])
    })
  }
  return beliefs
}

function follow({u, mask}, y, steps, told) {
  const found = {decisions: [], guesses: [], exposed: [], wrong: [], beliefs: wireValues(u).map(() => [])}
  for (const index of range(steps)) {
    const belief = (found.beliefs = beliefsFor(y, found.decisions))[0][index], isFrozen = mask[index] == "0"
    const decided = isFrozen || index === told ? u[index] : +(belief[1] > belief[0])
    if (isFrozen && belief[decided] < IMPOSSIBLE) found.exposed.push(index)
    if (!isFrozen && Math.min(...belief) >= TIE * Math.max(...belief)) found.guesses.push(index)
    if (decided != u[index]) found.wrong.push(index)
    found.decisions.push(decided)
  }
  return found
}

// A state has u, erased, mask, step, clicked and logRatios.
function frameOf(state) {
  const {u, step} = state, wires = wireValues(u)
  const y = wires.at(-1).map((bit, j) => state.erased[j] ? 2 : bit), found = follow(state, y, step)
  const before = wireValues(u.map((bit, j) => bit ^ (j == state.clicked && step == 0)))
  const decided = wireValues(u.map((_, j) => found.decisions[j] ?? 0))
    .map((bits, stage) => bits.map((bit, j) => j < step >> stage << stage ? bit : -1))
  const [first] = found.wrong, other = follow(state, y, u.length, first)
  const isRescued = found.exposed.length > 0 && found.guesses.includes(first) &&
    other.wrong.length == 0 && other.guesses.at(-1) == first
  const changed = wires.map((bits, stage) => bits.map((bit, j) => bit != before[stage][j]))
  return {...state, ...found, wires, y, decided, changed, isRescued, k: state.mask.split("1").length - 1}
}

const rounded = (number, decimals) => String(Math.floor(number * 10 ** decimals + 0.5) / 10 ** decimals)
const probabilityText = (belief, bit = 1) => rounded(belief[bit], 3)

function logRatioText([zero, one]) {
  const size = Math.min(zero, one) < IMPOSSIBLE ? "∞" : rounded(Math.abs(Math.log(zero / one)), 2)
  return one > zero && size != "0" ? `−${size}` : size
}

function circuitDiagram(frame, part) {
  const {u, step, wires, decided, beliefs, changed} = frame, halos = [], labels = []
  const isFresh = (stage) => stage == 0 || (step - 1) % 2 ** (stage - 1) == 0
  wires.forEach((bits, stage) => bits.forEach((sent, j) => {
    const belief = beliefs[stage][j], value = step ? decided[stage][j] : sent
    const halo = value >= 0 && value != sent ? "wrong" : belief && isFresh(stage) ? "in use" : changed[stage][j] && "changed"
    if (halo) halos.push(part("halo", stage, j, halo))
    if (belief) {
      const [zero, one] = belief.map((probability) => Math.floor(10 * BAR * probability + 0.5) / 10)
      const words = `P(0) = ${probabilityText(belief, 0)}, P(1) = ${probabilityText(belief)}`
      labels.push(filled(part("belief", stage, j), {words, zero, one}))
    } else if (stage == 0 || (u.length <= MOST_NAMED_WIRES && !step)) labels.push(part("capacity", stage, j))
    if (value >= 0 && (stage || step)) labels.push(part("value", stage, j, value, +(value != sent)))
  }))
  const roleOf = (j) => j === frame.wrong[0] ? "1st error" : frame.mask[j] == "0" ? "frozen" : "message"
  const inner = [
    part("headings", frame.k), part("key", step ? "decoding" : changed[0].includes(true) ? "changed" : "plain"),
    ...halos, part("wiring"), ...labels,
    ...u.map((bit, j) => part("input", j, bit, roleOf(j))),
    ...frame.y.map((output, j) => part("output", j, output, +(output == 2))),
  ]
  return filled(part("around"), {inner: inner.join("")})
}

function circuitStory(frame, sentences) {
  const {u, step, wrong, guesses, exposed, k} = frame, index = step - 1, length = u.length
  const say = (name, values = {}) =>
    filled(sentences[name], {index, before: index - 1, length, k, first: wrong[0], are: values.count == 1 ? "is" : "are", ...values})
  if (step == 0) {
    const hit = frame.erased.filter(Boolean).length, changed = frame.changed.at(-1).filter(Boolean).length
    return [`${say(changed ? "changed" : hit ? "corrupted" : "clean", {count: changed || hit})} ${say("how")}`]
  }
  const result = frame.beliefs[0][index], decided = frame.decisions[index]
  const kind = frame.mask[index] == "0" ? (exposed.includes(index) ? "exposed" : "frozen") : guesses.includes(index) ? "tie" : "believed"
  const words = [say(kind, {decided, probability: probabilityText(result, decided)})]
  if (wrong.length) words.push(say(index == wrong[0] ? "first error" : wrong.includes(index) ? "wrong too" : "spread", {sent: u[index]}))
  if (step == length) {
    const lucky = {count: guesses.filter((one) => !wrong.includes(one)).length}
    words.push(wrong.length ? say("wrong", {count: wrong.length}) : say(lucky.count ? "lucky" : "right", lucky))
    if (wrong.length && lucky.count) words.push(say("some luck", lucky))
    if (frame.isRescued) words.push(say("rescued", {exposed: exposed[0]}))
    else if (wrong.length && !exposed.length) words.push(say("ambiguous"))
  }
  const isSecond = index % 2 == 1, flipped = ([zero, one]) => [one, zero], b = frame.beliefs[1][index | 1]
  const a = (isSecond && frame.decisions[index - 1] ? flipped : (same) => same)(frame.beliefs[1][index & ~1])
  if (isSecond && Math.max(a[0] * b[0], a[1] * b[1]) < IMPOSSIBLE) return [words.join(" "), say("conflict")]
  const numbers = Object.entries({a, b, not_a: flipped(a), not_b: flipped(b), result})
    .map(([name, belief]) => [name, frame.logRatios ? logRatioText(belief) : probabilityText(belief)])
  const rule = (isSecond ? "twice" : "sum") + (frame.logRatios ? ", log" : "")
  return [words.join(" "), say(rule, Object.fromEntries(numbers))]
}

// The state after a click on a button, an input, the word before it, or an output.
function afterAction(state, action) {
  const {u, erased, mask, step} = state, wire = +action.slice(1), clean = erased.map(() => false)
  const anew = (changes) => ({...state, step: 0, clicked: -1, ...changes})
  if (action == "forward") return {...state, step: Math.min(u.length, step + 1)}
  if (action == "back") return {...state, step: Math.max(0, step - 1)}
  if (action == "clean") return anew({erased: clean})
  if (action == "send") {
    const message = u.map((bit, j) => mask[j] == "1" ? +(Math.random() < 0.5) : bit)
    return anew({u: message, erased: erased.map(() => Math.random() < state.eps)})
  }
  if (action[0] == "u") return anew({u: u.with(wire, 1 - u[wire]), erased: clean, clicked: wire})
  if (action[0] == "y") return anew({erased: erased.with(wire, !erased[wire])})
  const toggled = [...mask].with(wire, 1 - mask[wire]).join("")
  return anew({mask: toggled, u: u.with(wire, 0), erased: u[wire] ? clean : erased})
}
