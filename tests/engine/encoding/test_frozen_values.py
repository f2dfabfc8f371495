import numpy as np
import pytest

import engine


def asks_for_random_values(code):
    return any("random_frozen_values" in notice for notice in code.notices)


def test_drawn_values_keep_the_bound_that_zeros_break(tmp_path):
    channel, random = engine.ask(16, 12.0, labelling="gray"), np.random.default_rng(0)
    code = engine.polarize(channel, n=8, scheme="multilevel").code(max_error=0.01)
    messages, sums = random.integers(2, size=(400, code.k)), channel.matrix.cumsum(axis=1)

    def error(frozen):
        words = code.encode(messages, frozen)
        draws = random.random(words.shape)
        received = np.zeros_like(words)
        for x, row in enumerate(sums):
            received[words == x] = np.searchsorted(row[:-1], draws[words == x])
        return (code.decode(channel.matrix.T[received], frozen) != messages).any(axis=1).mean()

    assert error(None) > 0.1
    assert error(code.random_frozen_values(5, frames=400)) < 0.03
    code.save(tmp_path / "code.json")
    loaded = engine.load_code(tmp_path / "code.json")
    assert asks_for_random_values(code)
    assert loaded.notices == code.notices
    assert np.array_equal(loaded.random_frozen_values(5), code.random_frozen_values(5))


@pytest.mark.parametrize(
    ("channel", "kernel", "scheme", "is_needed"),
    [
        (engine.bpsk(0.0), "arikan", "symbols", False),
        (engine.rayleigh(3.0), "t3", "symbols", False),
        (engine.qsc(4, 0.1), "mori-tanaka", "symbols", False),
        (engine.qsc(4, 0.1), "arikan", "bicm", False),
        (engine.psk(5, 8.0), "arikan", "symbols", False),
        (engine.z_channel(0.3), "arikan", "symbols", True),
        (engine.qsc(6, 0.1), "sasoglu", "symbols", True),
        (engine.qam(), "mori-tanaka", "symbols", True),
    ],
)
def test_only_a_symmetric_channel_under_a_linear_kernel_needs_none(
    channel, kernel, scheme, is_needed
):
    level = engine.polarize(channel, kernel, 2, scheme=scheme)
    assert asks_for_random_values(level.code(k=2)) == is_needed
    assert not asks_for_random_values(level.code(rate=1))
