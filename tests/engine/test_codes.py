import csv
import itertools
import json
from pathlib import Path

import komm
import numpy as np
import pytest

import engine
from engine.support.files import write_atomically
from tests import oracles

VERSION_1 = Path(__file__).parents[1] / "fixtures" / "code-v1.json"
KERNELS = ["arikan", "mori-tanaka", "sasoglu"]


def noisy_identity(seed, q, noise):
    """An asymmetric channel that is good enough to code over."""
    return engine.Channel((1 - noise) * np.eye(q) + noise * oracles.random_matrix(seed, q, q))


def test_the_three_ways_to_choose():
    level, errors = engine.polarize(engine.bec(0.5), n=6), oracles.bec_erasures(0.5, 6) / 2
    best = np.argsort(errors)
    code = level.code(k=20)
    assert code.info.tolist() == sorted(best[:20])
    assert code.frozen.tolist() == sorted(best[20:])
    assert code.error_bound == pytest.approx(errors[best[:20]].sum())
    assert level.code(rate=0.33).k == 21
    assert level.code(max_error=0.01).k == (np.cumsum(errors[best]) <= 0.01).sum()


def test_ties_and_underflow_break_sensibly():
    assert engine.polarize(engine.bsc(0), n=3).code(k=2).info.tolist() == [6, 7]
    # These all underflow. A late minus step costs less than an early one.
    last = 2**16 - 1
    ranking = engine.polarize(engine.bsc(0.01), n=16, mu=8).ranking
    assert ranking[:4].tolist() == [last, last - 1, last - 2, last - 4]


def test_intermediate_levels_are_reported_as_unused_capacity():
    channel = engine.oec((0.3, 0.2, 0.3, 0.2))
    (notice,) = engine.polarize(channel, n=12).code(max_error=1e-3).notices
    assert "0.7 bits as n grows" in notice  # 0.2 * 2 bits + 0.3 * 1 bit
    assert engine.polarize(channel, "mori-tanaka", n=8).code(k=10).notices == ()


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


@pytest.mark.parametrize("kernel", KERNELS)
@pytest.mark.parametrize("q", [2, 4, 5])
def test_simulated_block_error_agrees_with_the_bound(kernel, q):
    code = engine.polarize(noisy_identity(q, q, 0.2), kernel, n=6, mu=256).code(max_error=0.1)
    low, high = engine.simulate(code, frames=4000, seed=1).block_error_interval
    assert low <= code.error_bound <= 3 * high


def test_the_known_binary_example():
    code = engine.polarize(engine.bsc(0.11), n=10).code(k=380)
    assert code.error_bound == pytest.approx(0.21, abs=0.01)
    assert engine.simulate(code, frames=2000).block_error_rate == pytest.approx(0.15, abs=0.03)


def test_a_seed_decides_a_simulation():
    code = engine.polarize(engine.qsc(4, 0.15), n=8).code(rate=0.5)
    first = engine.simulate(code, 500, seed=3, workers=1)
    assert first == engine.simulate(code, 500, seed=3, workers=4)
    assert first != engine.simulate(code, 500, seed=4)


def test_no_errors_give_the_wilson_interval():
    result = engine.simulate(engine.polarize(engine.bsc(0), n=3).code(k=4), frames=100)
    assert result.block_error_interval == pytest.approx((0, 1.96**2 / (100 + 1.96**2)), abs=1e-5)


def test_another_channel_gets_its_own_bound():
    code = engine.polarize(engine.bec(0.5), n=5).code(k=10)
    expected = oracles.bec_erasures(0.3, 5)[code.info].sum() / 2
    assert engine.simulate(code, 10, channel=engine.bec(0.3)).error_bound == pytest.approx(expected)


@pytest.mark.parametrize("name", KERNELS)
def test_the_genie_estimates_the_true_capacities(name):
    channel, kernel = engine.Channel(oracles.random_matrix(2, 4, 3)), engine.Kernel.named(name, 4)
    estimate = engine.estimate_capacities(channel, kernel, n=2, frames=20_000)
    truth = oracles.brute_force(channel.matrix, kernel.table, 2)["capacity"]
    assert (abs(estimate.capacity - truth) < 4 * estimate.standard_error).all()
    assert estimate.standard_error.max() < 0.01


@pytest.mark.parametrize(
    ("use", "message"),
    [
        (lambda level: level.code(), "give one of k, rate and max_error, not none"),
        (lambda level: level.code(k=1, rate=0.5), "not k and rate"),
        (lambda level: level.code(k=9), "k must be a whole number from 0 to 8"),
        (lambda level: level.code(k=2).encode([[0, 1, 1]]), r"shape \(frames, 2\)"),
        (lambda level: level.code(k=2).encode([[0, 2]]), "from 0 to 1, not 2"),
        (lambda level: level.code(k=2).decode(np.ones((1, 8, 3))), r"\(frames, 8, 2\)"),
        (lambda level: level.code(k=2).decode(-np.ones((1, 8, 2))), "not logarithms"),
        (lambda level: engine.simulate(level), "code must be a Code"),
        (lambda level: engine.polarize(level.channel, bound="upper").code(k=1), "bound='lower'"),
    ],
)
def test_bad_input_is_named(use, message):
    with pytest.raises(ValueError, match=message):
        use(engine.polarize(engine.bsc(), n=3))


def test_a_saved_code_loads_whole(tmp_path):
    code = engine.polarize(noisy_identity(0, 4, 0.2), "sasoglu", n=5).code(k=12)
    code.save(tmp_path / "code.json")
    loaded = engine.load_code(tmp_path / "code.json")
    assert (loaded.channel, loaded.kernel) == (code.channel, code.kernel)
    assert engine.simulate(loaded, 200) == engine.simulate(code, 200)


def test_version_1_still_loads():
    code = engine.load_code(VERSION_1)
    assert (code.channel, code.info.tolist()) == (engine.bec(0.5), [3, 5, 6, 7])
    assert code.error_bound == pytest.approx(oracles.bec_erasures(0.5, 3)[code.info].sum() / 2)
    assert code.encode([0, 0, 0, 1]).tolist() == [1] * 8


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda document: document.update(version=3), "version is 3.*upgrade"),
        (lambda document: document.pop("kernel"), "'kernel' is missing"),
        (lambda document: document.update(code=3), "wrong type"),
        (lambda document: document["code"].update(info=[0, 1, 2, 3]), "info must be"),
        (lambda document: document["code"].update(ranking=[1] * 8), "each index"),
    ],
)
def test_a_damaged_file_is_explained(damage, message, tmp_path):
    document = json.loads(VERSION_1.read_text())
    damage(document)
    (tmp_path / "code.json").write_text(json.dumps(document))
    with pytest.raises(ValueError, match=message):
        engine.load_code(tmp_path / "code.json")


def test_the_pc_format(tmp_path):
    engine.polarize(engine.bec(0.5), n=3).code(k=4).save_pc(tmp_path / "code.pc")
    assert (tmp_path / "code.pc").read_text() == "8\nbec\n0.5\n7 6 5 3 4 2 1 0\n"
    with pytest.raises(ValueError, match="binary code"):
        engine.polarize(engine.qsc(), n=3).code(k=4).save_pc(tmp_path / "code.pc")


def test_the_csv_has_every_measure(tmp_path):
    engine.polarize(engine.bec(0.5), n=2).save_csv(tmp_path / "level.csv")
    rows = list(csv.DictReader((tmp_path / "level.csv").read_text().splitlines()))
    assert [row["path"] for row in rows] == ["mm", "mp", "pm", "pp"]
    assert [float(rows[3][name]) for name in oracles.MEASURES] == pytest.approx(
        [15 / 16, 1 / 16, 1 / 32, 1 / 16]
    )


def test_an_interrupted_export_leaves_the_earlier_file(tmp_path):
    def interrupted():
        yield "half"
        raise KeyboardInterrupt

    (tmp_path / "code.json").write_text("earlier")
    with pytest.raises(KeyboardInterrupt):
        write_atomically(tmp_path / "code.json", interrupted())
    assert [path.read_text() for path in tmp_path.iterdir()] == ["earlier"]


def test_notebook_representations_keep_text_as_text():
    level = engine.polarize(engine.Channel(np.eye(2), name="<script>"), n=2)
    for html in level._repr_html_(), level.code(k=1)._repr_html_():
        assert "&lt;script&gt;" in html
        assert "<script>" not in html
