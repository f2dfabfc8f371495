// The first lessons' experiments on an erasure channel. The dashboard and an exported page share them.
const MOST_DOTS = 100, Z_95 = 1.959964
const TRIAL_STYLE = `
  .trial { font-size: 1rem; line-height: 1.35; }
  .trial > div { display: flex; flex-wrap: wrap; align-items: center; gap: 0.2rem 0.6rem; margin-bottom: 0.3rem; }
  .trial button { font: inherit; font-size: 0.9rem; min-height: 2.2rem; padding: 0 0.8rem; border: 0;
                  border-radius: 4px; background: #0072B2; color: white; cursor: pointer; }
  .trial output { flex: 1 1 20rem; min-height: 2.7rem; display: flex; align-items: center; }
  .trial .dots { display: grid; grid-template-columns: repeat(50, 0.42rem); gap: 1px; }
  .trial i { height: 0.42rem; border-radius: 50%; background: #8C8C8C66; }
  .trial i.failed { border-radius: 0; background: var(--colour-D55E00, #D55E00); }
  @media (max-width: 600px) { .trial .dots { grid-template-columns: repeat(50, 1fr); width: 100%; } }`

const randomBit = () => +(Math.random() < 0.5)
const arrivals = (bits, erased) => bits.map((bit, j) => erased[j] ? "?" : bit).join(" ")

// Each gives a story, and for each thing that can go wrong, whether it has.
const EXPERIMENTS = {
  repetition({eps, copies}) {
    const bit = randomBit(), sent = Array(copies).fill(bit), erased = sent.map(() => Math.random() < eps)
    const isGuess = erased.every(Boolean), decided = isGuess ? randomBit() : bit
    const story = `The last trial sent ${sent.join(" ")}, and received ${arrivals(sent, erased)}. ` +
      `The receiver ${isGuess ? "guesses" : "reads"} ${decided}, which is ${decided == bit ? "right" : "wrong"}.`
    return {story, failures: {"The bit was wrong": decided != bit}}
  },
  step({eps}) {
    const u = [randomBit(), randomBit()], x = [u[0] ^ u[1], u[1]], erased = x.map(() => Math.random() < eps)
    const lost = [erased.some(Boolean), erased.every(Boolean)], [first, second] = lost.map((is) => is ? "lost" : "found")
    const story = `The last trial sent x = ${x.join(" ")}, and received y = ${arrivals(x, erased)}. So u0 is ${first}. Given u0, u1 is ${second}.`
    return {story, failures: {"u0 was lost": lost[0], "u1 was lost": lost[1]}, frame: {u, erased}}
  },
}

// Wilson's 95% interval, in whole percent and rounded outward.
function percentInterval(count, total) {
  const middle = (count + Z_95 ** 2 / 2) / (total + Z_95 ** 2)
  const reach = Z_95 * Math.sqrt(count * (total - count) / total + Z_95 ** 2 / 4) / (total + Z_95 ** 2)
  return `${Math.floor(100 * (middle - reach) + 1e-9)}–${Math.ceil(100 * (middle + reach) - 1e-9)}%`
}

export function render({model}) {
  const made = (tag, properties, ...children) => {
    const element = Object.assign(document.createElement(tag), properties)
    element.append(...children)
    return element
  }
  const story = made("output", {}), buttons = [["Send once", 1], ["Send 100 times", 100]]
    .map(([label, times]) => made("button", {onclick: () => send(times)}, label))
  const fixed = [made("style", {}, TRIAL_STYLE), made("div", {}, ...buttons, story)], box = made("div", {className: "trial"})
  let history, tallies = []
  function tally(name) {
    const failed = history.map((failures) => failures[name]), count = failed.filter(Boolean).length
    const dots = failed.slice(-MOST_DOTS).map((has) => made("i", {className: has ? "failed" : ""}))
    const words = `${name} in ${count} of ${failed.length}: ${percentInterval(count, failed.length)}, with 95% confidence.`
    return made("div", {}, made("span", {className: "dots"}, ...dots), made("span", {}, words))
  }
  function showTallies() {
    tallies.forEach((row) => row.remove())
    box.append(...tallies = Object.keys(history[0] ?? {}).map(tally))
  }
  function send(times) {
    const trials = Array.from({length: times}, () => EXPERIMENTS[model.kind](model)), last = trials.at(-1)
    history.push(...trials.map((trial) => trial.failures))
    story.textContent = last.story
    showTallies()
    if (last.frame) model.send_msg(last.frame)
  }
  function reset() {
    history = []
    story.textContent = ""
    showTallies()
  }
  box.append(...fixed)
  for (const name of ["kind", "eps", "copies"]) model.on(name, reset)
  reset()
  return box
}
