"""One of the standard's codes, in the terms of any other."""

import math

import numpy as np

from engine.channels.channel import require_uniform
from engine.channels.rate_matching import PUNCTURE
from engine.channels.schemes import SYMBOLS
from engine.encoding.crc import Crc
from engine.encoding.nr_format import DOWNLINK, UPLINK, NrFormat
from engine.encoding.parts import whole_symbols
from engine.encoding.precoder import Precoder, as_number
from engine.encoding.precoding import Precoding
from engine.encoding.specification import CodeSpecification
from engine.encoding.transform import BINARY_ARIKAN
from engine.kernels.sequence import as_tuple, name_of
from engine.reduction.construction import Construction, LevelRequest
from engine.selection.nr.tables import input_interleaver, reliability_sequence
from engine.support.arrays import Floats, Ints
from engine.support.checks import InputError

# A parity check covers the earlier bits whose index is the same modulo this.
REGISTER_LENGTH = 5


def nr_request(construction: Construction, size: NrFormat) -> LevelRequest:
    """The level that bounds this code's subchannels, for the positions that it sends."""
    if construction.channel.q != 2 or construction.scheme != SYMBOLS:
        raise InputError(
            f"a 5G code needs a binary channel, and this one has q = {construction.channel.q}; "
            f"for QPSK, use bpsk at 3.01 dB less"
        )
    if set(as_tuple(construction.kernel)) != {BINARY_ARIKAN}:
        raise InputError(f"a 5G code has Arıkan's kernel, not {name_of(construction.kernel)}")
    require_uniform(construction.channel, "a 5G code")
    arikan = construction._replace(kernel=BINARY_ARIKAN)
    return LevelRequest(arikan.for_code(size.steps, size.rate_matching), size.steps)


def nr_specification(
    construction: Construction, size: NrFormat, bounds: Floats
) -> CodeSpecification:
    """One of the standard's codes.

    The construction is that of `nr_request`, and `bounds` are on its subchannels' errors.
    """
    sequence = reliability_sequence(len(bounds))
    used = sequence[~np.isin(sequence, _frozen_by_rate_matching(size))]
    used = used[: size.k_with_crc + size.parity_bits]
    parity = _parity_indices(size, used)
    info = used[~np.isin(used, parity)]
    indices = np.arange(len(bounds))
    covers = (indices < parity[:, None]) & ((parity[:, None] - indices) % REGISTER_LENGTH == 0)
    is_info = np.isin(indices, info)
    checks = Precoder(
        columns=tuple(zip(parity.tolist(), map(as_number, covers & is_info), strict=True))
    )
    interleaver = None if size.link == UPLINK else input_interleaver(len(info))
    return CodeSpecification(
        construction,
        construction.kernels(size.steps),
        np.r_[info, sequence[~np.isin(sequence, info)]],
        whole_symbols(BINARY_ARIKAN, info, len(bounds)),
        float(bounds[info].sum()),
        crc=_crc(size),
        chosen_by=f"5G's {size.link} code",
        precoding=Precoding(checks, is_info, len(bounds), interleaver),
        nr=size,
    )


def _frozen_by_rate_matching(size: NrFormat) -> Ints:
    """5.4.1.1: the positions that are not sent, and under puncturing the weakest others."""
    kind, whole, length, *_ = rate_matching = size.rate_matching
    unsent = np.flatnonzero(rate_matching.copies() < 1)
    if kind != PUNCTURE:
        return unsent
    weakest = 3 * whole / 4 - length / 2 if 4 * length >= 3 * whole else 9 * whole / 16 - length / 4
    return np.union1d(unsent, np.arange(math.ceil(weakest)))


def _parity_indices(size: NrFormat, used: Ints) -> Ints:
    """5.3.1.2: the least reliable; but in a long code, one is the best of the lightest rows."""
    best, weakest = used[: size.k_with_crc], used[size.k_with_crc :]
    if size.parity_bits and size.length - size.k_with_crc + 3 > 192:
        return np.r_[weakest[1:], best[np.bitwise_count(best).argmin()]]
    return weakest


def _crc(size: NrFormat) -> Crc:
    """7.3.2: on the downlink, 24 ones precede the message, and the RNTI is added to the check.

    A remainder is linear, so both just add a constant to it.
    """
    crc = size.plain_crc
    if size.link != DOWNLINK:
        return crc
    ones = np.r_[np.ones(crc.width), np.zeros(size.k)].astype(np.uint8)
    return crc._replace(added=int(crc.remainders(ones[None], 2)[0]) ^ size.rnti)
