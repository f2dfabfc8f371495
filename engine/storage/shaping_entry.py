"""A saved code's entry for its shaping: the inputs, any signal set, and the shaping set."""

import math
from typing import Any

import numpy as np

from engine.channels.channel import Channel
from engine.channels.families import ALL_FAMILIES
from engine.channels.signal_set import SignalSet
from engine.encoding.specification import Shaping
from engine.support.checks import InputError, one_of, real_number, whole_number


def shaping_entry(shaping: Shaping, channel: Channel) -> dict[str, Any]:
    signal_set = channel.signal_set
    return {
        "inputs": channel.inputs.tolist(),
        "signal_set": signal_set and signal_set.recipe | {"snr_db": signal_set.snr_db},
        "indices": shaping.indices.tolist(),
        "summed_error": shaping.summed_error,
    }


def with_stored_inputs(channel: Channel, entry: Any) -> Channel:
    signal_set = entry["signal_set"] and _stored_signal_set(dict(entry["signal_set"]), channel.q)
    if not (shaped := Channel.restored(channel, entry["inputs"], signal_set or None)).is_shaped:
        raise InputError("it has a shaping set, but its inputs are uniform")
    return shaped


def stored_shaping(entry: Any, length: int) -> Shaping:
    indices = [whole_number("a shaping index", one, 0, length - 1) for one in entry["indices"]]
    if indices != sorted(set(indices)):
        raise InputError("the shaping indices must be sorted, and distinct")
    summed = real_number("summed_error", entry["summed_error"], 0, math.inf)
    return Shaping(np.array(indices, np.int64), summed)


def _stored_signal_set(arguments: dict[str, Any], q: int) -> SignalSet:
    family = one_of("the signal set's family", arguments.pop("family"), ALL_FAMILIES)
    if isinstance(arguments.get("points"), str):
        raise InputError("the signal set's points must be numbers")
    built = ALL_FAMILIES[family].build(**arguments)
    if built.signal_set is None or built.q != q:
        raise InputError(f"its signal set must have {q} points")
    return built.signal_set
