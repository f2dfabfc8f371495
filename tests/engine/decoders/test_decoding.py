import itertools

import komm
import numpy as np
import pytest

import engine
from tests import oracles


@pytest.mark.parametrize("q", [2, 3, 4])
def test_the_encoder_follows_the_definition(q):
    kernel, random = engine.Kernel(oracles.random_table(q, q)), np.random.default_rng(q)
    code = engine.polarize(engine.qsc(q, 0.1), kernel, n=4, mu=8).code(k=9)
    u = random.integers(q, size=(5, 16))
    expected = [oracles.encode(row, kernel.table) for row in u]
    assert code.encode(u[:, code.info], u[:, code.frozen]).tolist() == expected


@pytest.mark.parametrize("q", [2, 3])
def test_the_decoder_makes_the_successive_map_decisions(q):
    kernel, random = engine.Kernel(oracles.random_table(7, q)), np.random.default_rng(q)
    code = engine.polarize(engine.qsc(q, 0.1), kernel, n=3, mu=8).code(k=5)
    words = np.array(
        [oracles.encode(u, kernel.table) for u in itertools.product(range(q), repeat=8)]
    )
    for likelihoods in random.random((10, 8, q)):
        joint, decided = likelihoods[np.arange(8), words].prod(axis=1), []
        for index in range(8):
            joint = joint.reshape(q, -1)
            decided.append(joint.sum(axis=1).argmax() if index in code.info else 0)
            joint = joint[decided[-1]]
        assert code.decode(likelihoods).tolist() == np.take(decided, code.info).tolist()


def test_komm_makes_and_decodes_the_same_codewords():
    code = engine.polarize(engine.bsc(0.11), n=7).code(k=50)
    theirs = komm.PolarCode(7, code.frozen)
    decoder = komm.SCDecoder(theirs, output_type="hard")
    messages = np.random.default_rng(0).integers(2, size=(20, 50))
    words = code.encode(messages)
    np.testing.assert_array_equal(words, theirs.encode(messages))
    np.testing.assert_array_equal(decoder.decode(5.0 - 10 * words), messages)


@pytest.mark.parametrize("scale", [1e-300, 1.0, 1e300])
def test_long_codes_decode_with_zero_likelihoods_at_any_scale(scale):
    channel, random = engine.qec(3, 0.3), np.random.default_rng(1)
    code = engine.polarize(channel, n=16).code(max_error=1e-9)
    messages = random.integers(3, size=(2, code.k))
    received = np.where(random.random((2, 2**16)) < 0.3, 3, code.encode(messages))
    np.testing.assert_array_equal(code.decode(scale * channel.matrix.T[received]), messages)


def test_impossible_likelihoods_still_give_symbols():
    code = engine.polarize(engine.qsc(3, 0.1), n=4).code(k=8)
    assert code.decode(np.zeros((16, 3))).tolist() == [0] * 8


@pytest.mark.parametrize("dtype", [np.uint8, np.uint64])
def test_ratios_that_wrapped_round_get_a_warning(dtype):
    code = engine.polarize(engine.bsc(), n=3).code(k=4)
    bits = code.encode([0, 1, 0, 1]).astype(dtype)
    with pytest.warns(UserWarning, match="unsigned"):
        code.decode_llr(1 - 2 * bits)
    assert code.decode_llr(1 - 2.0 * bits).tolist() == [0, 1, 0, 1]
