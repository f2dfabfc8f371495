"""A code's stored forms: our JSON, and AFF3CT's .pc. docs/formats.md describes both."""

import json
import math
import re
from pathlib import Path
from typing import Any

import numpy as np

from engine.channels.channel import Channel
from engine.kernels.kernel import Kernel
from engine.reduction.recipe import MAX_N, Recipe, make_recipe
from engine.support.arrays import Ints, read_only
from engine.support.checks import InputError, real_number, shown, whole_number
from engine.support.files import FilePath

FORMAT, VERSION = "polar-explorer code", 1
CodeParts = tuple[Recipe, Ints, int, float, tuple[str, ...]]


def code_json(
    recipe: Recipe, ranking: Ints, k: int, error_bound: float, notices: tuple[str, ...]
) -> str:
    channel = recipe.channel
    document = {
        "format": FORMAT,
        "version": VERSION,
        "channel": {
            "name": channel.name,
            "input_labels": channel.input_labels,
            "output_labels": channel.output_labels,
            "matrix": channel.matrix.tolist(),
        },
        "kernel": {"name": recipe.kernel.name, "table": recipe.kernel.table.tolist()},
        "settings": {"n": len(ranking).bit_length() - 1, "mu": recipe.mu, "method": recipe.method},
        "code": {
            "k": k,
            "error_bound": error_bound,
            "notices": notices,
            "info": np.sort(ranking[:k]).tolist(),
            "ranking": ranking.tolist(),
        },
    }
    lines = (f" {json.dumps(key)}: {json.dumps(value)}" for key, value in document.items())
    return "{\n" + ",\n".join(lines) + "\n}\n"


def code_from_json(path: FilePath) -> CodeParts:
    try:
        return _parts(json.loads(Path(path).read_bytes()))
    except OSError as error:
        cause = error.strerror
    except InputError as error:
        cause = str(error)
    except KeyError as error:
        cause = f"the entry {error} is missing"
    except (json.JSONDecodeError, UnicodeError, RecursionError) as error:
        cause = f"it is not valid JSON ({error})"
    except (TypeError, ValueError) as error:
        cause = f"an entry has the wrong type ({error})"
    raise InputError(f"cannot load a code from {str(path)!r}: {cause}")


def _parts(document: Any) -> CodeParts:
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise InputError(f"its format is not {FORMAT!r}")
    if document["version"] != VERSION:
        raise InputError(
            f"its format version is {shown(document['version'])}, and this release reads "
            f"version {VERSION}; upgrade polar-explorer"
        )
    stored, settings, code = document["channel"], document["settings"], document["code"]
    channel = Channel(
        stored["matrix"],
        name=stored["name"],
        input_labels=stored["input_labels"],
        output_labels=stored["output_labels"],
    )
    kernel = Kernel(document["kernel"]["table"], name=str(document["kernel"]["name"]))
    recipe = make_recipe(channel, kernel, settings["mu"], settings["method"], "lower")
    length = 2 ** whole_number("n", settings["n"], 0, MAX_N)
    ranking, k = np.array(code["ranking"]), whole_number("k", code["k"], 0, length)
    if ranking.dtype.kind != "i" or not np.array_equal(np.sort(ranking), np.arange(length)):
        raise InputError(f"ranking must hold each index from 0 to {length - 1} once")
    if code["info"] != np.sort(ranking[:k]).tolist():
        raise InputError(f"info must be the first k = {k} entries of ranking, sorted")
    bound = real_number("error_bound", code["error_bound"], 0, math.inf)
    return recipe, read_only(ranking), k, bound, tuple(map(str, code["notices"]))


def code_pc(recipe: Recipe, ranking: Ints) -> str:
    if recipe.channel.q != 2:
        raise InputError(f"a .pc file holds a binary code, but this one has q = {recipe.channel.q}")
    if recipe.kernel != Kernel.named("arikan", 2):
        raise InputError(
            f"a .pc file assumes the kernel u1 + u2, not {recipe.kernel.name}; use arikan"
        )
    kind, noise = _noise_words(recipe.channel)
    return f"{len(ranking)}\n{kind}\n{noise}\n{' '.join(map(str, ranking.tolist()))}\n"


def _noise_words(channel: Channel) -> tuple[str, str]:
    """AFF3CT's words for a channel: sigma for AWGN, otherwise an event's probability."""
    if named := re.fullmatch(
        r"(BSC|BEC|Z|BPSK)\((-?\d+(?:\.\d+)?(?:e-\d+)?)(?: dB)?\)", channel.name
    ):
        if named[1] != "BPSK":
            return named[1].lower(), named[2]
        return "awgn", f"{math.sqrt(0.5 * 10 ** (-float(named[2]) / 10)):.6g}"
    return "dmc", f"{channel._measures[2]:.6g}"
