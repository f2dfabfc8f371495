"""What the decoders of shaped codes share, after Honda and Yamamoto.

Beside its beliefs a path has prior ones, which the inputs' distribution alone gives. Each shaping
input takes its likelier value under those, or 0 at a tie. The encoder is a decoder that hears
nothing, and does the same arithmetic.
"""

import functools

import numpy as np

from engine.decoders.received import Received
from engine.encoding.specification import CodeSpecification
from engine.support.arrays import Bytes, Floats, Ints
from engine.support.jit import entry, unsigned

# Real codewords hold inputs that the distribution rules out, in some thousandths of their uses. So
# no prior is 0, and a receiver takes none to be rarer than that.
LEAST_PRIOR, LEAST_EXPECTED = 1e-9, 1e-3
LEAST_LIKELIHOOD = 1e-300


def prior_of(spec: CodeSpecification) -> Floats:
    """The distribution that decides the shaping inputs."""
    return np.maximum(spec.construction.channel.inputs, LEAST_PRIOR)


def expected_inputs(spec: CodeSpecification) -> Floats:
    """The distribution by which a receiver weighs the likelihoods, up to a factor."""
    return np.maximum(spec.construction.channel.inputs, LEAST_EXPECTED)


def with_prior(likelihoods: Floats, prior: Floats) -> Floats:
    """Posteriors up to a factor. A row of zeros is an erasure, which leaves the prior."""
    # Several times quicker than a maximum along so short an axis.
    top = functools.reduce(np.maximum, np.moveaxis(likelihoods, -1, 0))[..., None]
    return np.divide(likelihoods, top, out=np.ones(likelihoods.shape), where=top > 0) * prior


def likeliest_paths(received: Received, words: Bytes, kept: int) -> tuple[Ints, Ints]:
    """An index into codewords (frames, paths, uses) that keeps each frame's likeliest.

    A list ranks its paths by their posteriors, but all codewords are sent equally often.
    """
    logs, observed = received.tabulated(_logarithms)
    _add_logarithms(logs, observed, words, sums := np.zeros(words.shape[:2]))
    return np.arange(len(words))[:, None], np.argsort(-sums, axis=1, kind="stable")[:, :kept]


def _logarithms(likelihoods: Floats) -> Floats:
    # Rounded, since NumPy's logarithm depends on the processor, and ties must stay ties.
    scaled = with_prior(likelihoods, np.ones(1))
    return np.ldexp(np.rint(np.ldexp(np.log(scaled.clip(LEAST_LIKELIHOOD)), 24)), -24)


@entry
def _add_logarithms(logs: Floats, observed: Ints, words: Bytes, sums: Floats) -> None:
    for frame in range(len(words)):
        for use in range(words.shape[2]):
            of_inputs = logs[unsigned(observed[frame, use])]
            for path in range(words.shape[1]):
                sums[frame, path] += of_inputs[words[frame, path, use]]
