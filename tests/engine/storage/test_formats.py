import csv
import json

import numpy as np
import pytest

import engine
from engine.support.files import write_atomically
from tests import oracles
from tests.oracles import FIXTURES

VERSION_1 = FIXTURES / "code-v1.json"


def noisy_identity(seed, q, noise):
    """An asymmetric channel that is good enough to code over."""
    return engine.Channel((1 - noise) * np.eye(q) + noise * oracles.random_matrix(seed, q, q))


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
        (lambda document: document.update(version=5), "version is 5.*upgrade"),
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
