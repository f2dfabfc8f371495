import itertools
import json
import math

import numpy as np
import pytest

import engine
from engine import Kernel
from tests import oracles

# q, size, n and outputs, for which the definition can be summed.
SMALL = [
    (2, 3, 2, 2),
    (2, 4, 1, 4),
    (2, 6, 1, 3),
    (3, 3, 1, 4),
    (3, 4, 1, 3),
    (4, 3, 1, 3),
    (4, 2, 2, 2),
]


@pytest.mark.parametrize(("q", "size", "n", "outputs"), SMALL)
def test_the_codec_follows_the_definition(q, size, n, outputs):
    channel = engine.Channel(oracles.random_matrix(1, q, outputs))
    generator, length, random = (
        oracles.random_generator(7, q, size),
        size**n,
        np.random.default_rng(0),
    )
    code = engine.polarize(channel, Kernel.from_matrix(generator, q), n).code(k=length)
    messages = np.array(list(itertools.product(range(q), repeat=length)))
    words = oracles.encode_by_matrix(messages, generator, q)
    np.testing.assert_array_equal(code.encode(messages), words)
    for likelihoods in random.random((10, length, q)):
        chances, decided = likelihoods[np.arange(length), words].prod(axis=1), []
        for _ in range(length):
            decided.append(chances.reshape(q, -1).sum(axis=1).argmax())
            chances = chances.reshape(q, -1)[decided[-1]]
        assert code.decode(likelihoods).tolist() == decided


@pytest.mark.parametrize(
    ("channel", "kernel", "n"),
    [
        (engine.bsc(0.06), "k16", 2),
        (engine.z_channel(), "k8", 2),
        (engine.qsc(4, 0.1), "reed-solomon", 3),
    ],
)
def test_a_code_stays_under_its_bound_and_is_saved_as_version_2(channel, kernel, n, tmp_path):
    code = engine.polarize(channel, kernel, n, 12).code(max_error=0.1, partial=True)
    code.save(tmp_path / "code.json")
    assert json.loads((tmp_path / "code.json").read_text())["version"] == 2
    result = engine.simulate(engine.load_code(tmp_path / "code.json"), 2000)
    assert result == engine.simulate(code, 2000)
    assert 0.01 < result.block_error_interval[0] < code.error_bound


def test_t3_does_as_well_as_aff3ct():
    # AFF3CT publishes 0.369 for (729, 364) at Eb/N0 = 2 dB.
    channel = engine.bpsk(2 + 10 * math.log10(364 / 729))
    assert (
        engine.simulate(engine.polarize(channel, "t3", 6).code(k=364), 1000).block_error_interval[0]
        < 0.369
    )
