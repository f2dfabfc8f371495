"""The quick binary decoder, against the definition of successive cancellation."""

from fractions import Fraction

import numpy as np
import pytest

import engine


def by_definition(ratios, is_frozen):
    """In exact arithmetic, on likelihood ratios. Returns the inputs and their codeword."""
    if len(ratios) == 1:
        bit = int(ratios[0] < 1 and not is_frozen[0])
        return [bit], [bit]
    half = len(ratios) // 2
    pairs = list(zip(ratios[:half], ratios[half:], strict=True))
    u1, x1 = by_definition([(a * b + 1) / (a + b) for a, b in pairs], is_frozen[:half])
    seen_twice = [b / a if known else b * a for (a, b), known in zip(pairs, x1, strict=True)]
    u2, x2 = by_definition(seen_twice, is_frozen[half:])
    return u1 + u2, [a ^ b for a, b in zip(x1, x2, strict=True)] + x2


def expected(code, ratios):
    is_frozen = np.isin(np.arange(code.length), code.frozen)
    return np.array([by_definition(list(frame), is_frozen)[0] for frame in ratios])[:, code.info]


def random_code(n, seed):
    is_used = np.random.default_rng(seed).random(2**n) < np.linspace(0.2, 1.3, 2**n)
    is_used[-1] = True
    return engine.polarize(engine.bec(), n=n).code(info=np.flatnonzero(is_used))


@pytest.mark.parametrize("n", range(7))
@pytest.mark.parametrize("scale", [1e-3, 1, 8, 25])
def test_small_and_huge_ratios_are_decided_as_in_exact_arithmetic(n, scale):
    code, random = random_code(n, n), np.random.default_rng(n)
    llr = scale * random.normal(0.5, 1, (19, 2**n))
    exact = [map(Fraction, frame) for frame in np.exp(llr).tolist()]
    np.testing.assert_array_equal(code.decode_llr(llr), expected(code, exact))


@pytest.mark.parametrize("n", range(6))
@pytest.mark.parametrize("powers", [(0, 1), (-1, 1), (-1, 0, 1, 2)])
def test_a_tie_goes_to_zero(n, powers):
    code = random_code(n, n + 10)
    drawn = np.random.default_rng(n).choice(powers, (40, 2**n))
    right = expected(code, [[Fraction(3) ** power for power in frame] for frame in drawn.tolist()])
    likelihoods = np.stack([3.0**drawn, np.ones(drawn.shape)], axis=-1)
    np.testing.assert_array_equal(code.decode(likelihoods), right)
    np.testing.assert_array_equal(code.decode_llr(np.log(3) * (drawn + 0.0)), right)


@pytest.mark.parametrize("size", [0.5, 1e-6, 60, 1e300, np.inf])
@pytest.mark.parametrize("list_size", [1, 8])
def test_noiseless_ratios_of_any_size_give_the_message(size, list_size):
    code = engine.polarize(engine.bpsk(3.0), n=10).code(k=850)
    messages = np.random.default_rng(0).integers(2, size=(20, code.k))
    llr = size * (1 - 2.0 * code.encode(messages))
    np.testing.assert_array_equal(code.decode_llr(llr, list_size=list_size), messages)


def test_the_stronger_of_two_huge_ratios_wins():
    repetition = engine.polarize(engine.bec(), n=1).code(k=1)
    assert repetition.decode_llr([[200, -201], [201, -200]]).tolist() == [[1], [0]]


@pytest.mark.parametrize("list_size", [1, 2])
@pytest.mark.parametrize("frame", [0, 37])
def test_a_nan_anywhere_is_refused(list_size, frame):
    code, llr = engine.polarize(engine.bec(), n=5).code(k=3), np.full((40, 32), 2.0)
    llr[frame, 5] = np.nan
    with pytest.raises(ValueError, match="NaN"):
        code.decode_llr(llr, list_size=list_size)


def test_a_frame_is_decoded_alike_in_any_company():
    code = engine.polarize(engine.bpsk(), n=7).code(k=80)
    llr = np.random.default_rng(0).normal(1, 2, (35, 128)).round()
    np.testing.assert_array_equal(code.decode_llr(llr), [code.decode_llr(one) for one in llr])
