"""What has just happened in the circuit, in words. An exported page fills in the same sentences."""

import math

import numpy as np

from engine.codes import IMPOSSIBLE
from engine.encoding import BINARY_ARIKAN
from engine.support import Floats
from engine.tree import is_erasure_channel
from explorer.plots.circuit.frame import Frame

SENTENCES = {
    "clean": "No output is corrupted.",
    "corrupted": "{count} of the {length} outputs {are} corrupted.",
    "changed": "That click changed {count} of the {length} symbols of x, along the purple wires.",
    "how": "Click an input u to change it, the word before it to freeze or free it, or an "
    "output y to corrupt it. Then step through the decoding.",
    "frozen": "u{index} is frozen, so the decoder takes the known {decided}, whatever it believes.",
    "exposed": "u{index} is frozen at {decided}, but the decoder has ruled that value out. This "
    "exposes an earlier mistake, and the decoder cannot go back.",
    "tie": "The belief about u{index} is a tie, so the decoder guesses {decided}.",
    "believed": "The decoder believes u{index} = {decided} with probability {probability}, and "
    "decides so.",
    "first error": "That is the first error: {sent} was sent.",
    "wrong too": "That is wrong too, after the error at u{first}.",
    "spread": "The error at u{first} has spread along the red wires.",
    "right": "Done: the message is right.",
    "lucky": "Done: the message is right, but only by luck: {count} of its {k} symbols {are} "
    "guessed.",
    "wrong": "Done: {count} of the {k} message symbols {are} wrong.",
    "some luck": "Lucky guesses: {count}.",
    "rescued": "A list decoder keeps both guesses for u{first}. It drops this path at the frozen "
    "u{exposed}, and the other path gives the right message.",
    "ambiguous": "Another message fits the outputs just as well, so no decoder could be sure.",
    "sum": "u{index} is the sum of two bits, which are 1 with probabilities {a} and {b}. It is 1 "
    "if just one of them is: {a} × {not_b} + {not_a} × {b} = {result}.",
    "twice": "Given u{before}, two wires speak of u{index}. They say 1 with probabilities {a} and "
    "{b}, so the odds are {a} × {b} to {not_a} × {not_b}, and the probability is {result}.",
    "conflict": "Given u{before}, two wires speak of u{index}, and are sure of opposite values. So "
    "an earlier decision was wrong.",
    "sum, log": "u{index} is the sum of two bits, with log ratios {a} and {b}. Its own is "
    "2 atanh(tanh({a} / 2) × tanh({b} / 2)) = {result}.",
    "twice, log": "Given u{before}, two wires speak of u{index}, so their log ratios add: "
    "({a}) + ({b}) ≈ {result}.",
}
MOST_DECIMALS = 12


def story(frame: Frame) -> str:
    steps, length = frame.decoding.steps, frame.code.length
    if steps == 0:
        hit, changed = len(frame.corrupted), int(frame.changed[-1].sum())
        opening = "changed" if changed else "corrupted" if hit else "clean"
        return f"{_say(opening, count=changed or hit, length=length)} {_say('how')}"
    return " ".join([*_decision(frame), *(_ending(frame) if steps == length else ())])


def has_arithmetic(frame: Frame) -> bool:
    """Whether an input's belief comes from two beliefs about bits."""
    kernels = frame.code.kernels
    return bool(kernels) and kernels[-1] == BINARY_ARIKAN


def arithmetic(frame: Frame, *, log_ratios: bool) -> str:
    """How two beliefs made the latest one."""
    index, beliefs = frame.decoding.steps - 1, frame.decoding.beliefs
    if index < 0 or not has_arithmetic(frame):
        return ""
    a, b, is_second = beliefs[1, index & ~1], beliefs[1, index | 1], index % 2 == 1
    if is_second and frame.decoding.decided[0, index - 1]:
        a = a[::-1]
    if is_second and (a * b).max() < IMPOSSIBLE:
        return _say("conflict", index=index, before=index - 1)
    text = log_ratio_text if log_ratios else probability_text
    numbers = {"a": a, "b": b, "not_a": a[::-1], "not_b": b[::-1], "result": beliefs[0, index]}
    rule = ("twice" if is_second else "sum") + (", log" if log_ratios else "")
    written = {name: text(belief) for name, belief in numbers.items()}
    return SENTENCES[rule].format(index=index, before=index - 1, **written)


def probability_text(belief: Floats, symbol: int = 1) -> str:
    """A probability as text. Only certainty is written as 0 or 1.

    >>> [probability_text(np.array([1 - p, p])) for p in (0.5, 0.99996, 1e-150)]
    ['0.5', '0.99996', '0']
    """
    own, doubt = float(belief[symbol]), float(np.delete(belief, symbol).sum())
    if min(own, doubt) < IMPOSSIBLE:
        return str(round(own))
    decimals = max(3, -math.floor(math.log10(min(own, doubt))))
    return _rounded(own, decimals) if decimals <= MOST_DECIMALS else f"nearly {round(own)}"


def log_ratio_text(belief: Floats) -> str:
    """
    >>> [log_ratio_text(np.array([1 - p, p])) for p in (0.5, 0.9, 0.0)]
    ['0', '−2.2', '∞']
    """
    zero, one = belief.tolist()
    size = "∞" if min(zero, one) < IMPOSSIBLE else _rounded(abs(math.log(zero / one)), 2)
    return f"−{size}" if one > zero and size != "0" else size


def _rounded(number: float, decimals: int) -> str:
    """Round half up, as the exported page's script does."""
    rounded = math.floor(number * 10**decimals + 0.5) / 10**decimals
    return f"{rounded:.{decimals}f}".rstrip("0").rstrip(".")


def _say(name: str, count: int = 0, **values: object) -> str:
    return SENTENCES[name].format(count=count, are="is" if count == 1 else "are", **values)


def _decision(frame: Frame) -> list[str]:
    index, wrong = frame.decoding.steps - 1, frame.wrong.tolist()
    belief, decided = frame.decoding.beliefs[0, index], frame.decoding.decided[0, index]
    if index in frame.code.frozen:
        kind = "exposed" if index in frame.review.exposed else "frozen"
    else:
        kind = "tie" if index in frame.review.guesses else "believed"
    probability = probability_text(belief, decided)
    words = [_say(kind, index=index, decided=decided, probability=probability)]
    if wrong:
        kind = "first error" if index == wrong[0] else "wrong too" if index in wrong else "spread"
        words.append(_say(kind, first=wrong[0], sent=frame.u[index]))
    return words


def _ending(frame: Frame) -> list[str]:
    wrong, (guesses, exposed, is_rescued), k = frame.wrong.tolist(), frame.review, frame.code.k
    lucky = len(set(guesses) - set(wrong))
    if not wrong:
        return [_say("lucky" if lucky else "right", lucky, k=k)]
    words = [_say("wrong", len(wrong), k=k), *([_say("some luck", lucky)] if lucky else [])]
    if is_rescued:
        words.append(_say("rescued", first=wrong[0], exposed=exposed[0]))
    elif not exposed and is_erasure_channel(frame.code.channel):
        words.append(_say("ambiguous"))
    return words
