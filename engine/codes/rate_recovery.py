"""From the likelihoods of the channel uses to those of all N positions of the codeword."""

import numpy as np

from engine.channels.rate_matching import KNOWN, PUNCTURE, SHORTEN, RateMatching
from engine.codes.binary.beliefs import CERTAIN, CLASH, combined
from engine.codes.decoding_steps import LEAST_BELIEF
from engine.codes.encoding import encode_in_place
from engine.kernels.sequence import Kernels
from engine.support.arrays import Bytes, Floats, Mask


def recover(
    rate_matching: RateMatching, kernels: Kernels, received: Floats, offsets: Bytes
) -> Floats:
    """(frames, length, q) to (frames, N, q). `offsets` (frames, N) holds the frozen values."""
    (frames, length, q), whole = received.shape, rate_matching.mother_length
    if rate_matching.kind == SHORTEN:  # the last positions follow from the frozen values
        encode_in_place(words := offsets.copy(), kernels)
        return np.concatenate([received, np.eye(q)[words[:, length:]]], axis=1)
    if rate_matching.kind == PUNCTURE:
        return np.concatenate([np.ones((frames, whole - length, q)), received], axis=1)
    rounds = _scaled(np.concatenate([received, np.ones((frames, -length % whole, q))], axis=1))
    rounds = rounds.reshape(frames, -1, whole, q)
    while (count := rounds.shape[1]) > 1:  # multiply in pairs, so that nothing underflows
        half = count // 2
        products = _scaled(rounds[:, :half] * rounds[:, half : 2 * half])
        rounds = np.concatenate([products, rounds[:, 2 * half :]], axis=1)
    return rounds[:, 0]


def recover_bits(rate_matching: RateMatching, received: Floats) -> tuple[Floats, Mask]:
    """The same for the beliefs of `binary`, (frames, length) to (frames, N), with frozen zeros.

    Also the frames in which copies have clashed.
    """
    clashed = np.zeros(len(received), bool)
    whole, sent = rate_matching.mother_length, rate_matching.sent()
    beliefs = np.tile(CERTAIN * (rate_matching.copies() == KNOWN), (len(received), 1))
    if rate_matching.length <= whole:
        beliefs[:, sent] = received
        return beliefs, clashed
    as_read = np.zeros((len(received), len(sent) + -len(sent) % whole))
    as_read[:, rate_matching.channel_order()] = received
    rounds = as_read.reshape(len(received), -1, whole)
    while (count := rounds.shape[1]) > 1:
        half = count // 2
        one, other = rounds[:, :half], rounds[:, half : 2 * half]
        clashed |= np.any((one * other < -(CLASH**2)), axis=(1, 2))
        both = combined(one, other)
        rounds = np.concatenate([both, rounds[:, 2 * half :]], axis=1)
    beliefs[:, rate_matching.buffer()] = rounds[:, 0]
    return beliefs, clashed


def _scaled(likelihoods: Floats) -> Floats:
    """To a maximum of 1, as in the decoder. A row of zeros is an erasure."""
    top = likelihoods.max(axis=-1, keepdims=True)
    scaled = np.divide(likelihoods, top, out=np.ones_like(likelihoods), where=top > 0)
    return np.maximum(scaled, LEAST_BELIEF)
