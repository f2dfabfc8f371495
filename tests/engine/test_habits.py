"""What people type without looking it up."""

import pickle
import subprocess
import sys

import numpy as np
import pytest

import engine
from engine.support.checks import InputError
from tests.oracles import assert_identical


@pytest.fixture(scope="module")
def level():
    return engine.polarize(engine.bec(0.5), n=3.0)


def test_a_whole_number_may_be_a_float(level):
    code = level.code(k=8 / 2)
    assert code.info.tolist() == [3, 5, 6, 7]
    assert engine.simulate(code, frames=1e2, seed=np.float64(1)).frames == 100
    for wrong in 2.5, float("nan"), float("inf"), True:
        with pytest.raises(InputError, match="k must be a whole number"):
            level.code(k=wrong)


def test_a_rate_is_not_rounded_down_by_its_last_digit():
    assert engine.polarize(engine.bec(), n=7).code(rate=0.29, length=100).k == 29


def test_a_tilde_means_home_wherever_a_path_goes(level, tmp_path, monkeypatch):
    for variable in "HOME", "USERPROFILE":
        monkeypatch.setenv(variable, str(tmp_path))
    (tmp_path / "w.csv").write_text("0,1\n1,0")
    level.save_csv("~/a.csv")
    level.code(k=4).save("~/a.json")
    level.code(k=4).save_pc("~/a.pc")
    assert engine.load_code("~/a.json").k == level.code(k=4, order="~/a.pc").k == 4
    assert engine.read_channel("~/w.csv").q == engine.read_kernel("~/w.csv").q == 2
    assert (tmp_path / "a.csv").exists()


def test_a_path_that_names_a_folder_makes_no_file(level, tmp_path):
    with pytest.raises(InputError, match="names a folder"):
        level.save_csv(f"{tmp_path}/results/")
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(("channel", "kernel"), [(engine.qsc(), "arikan"), (engine.bsc(), "t3")])
def test_a_pickled_tree_grows_on(channel, kernel):
    tree = engine.Tree(channel, kernel)
    tree.level(3)
    assert_identical(pickle.loads(pickle.dumps(tree)).level(5), tree.level(5))


def test_a_channel_from_another_process_hashes_like_an_equal_one():
    source = (
        "import engine, pickle, sys; hash(c := engine.bsc()); pickle.dump(c, sys.stdout.buffer)"
    )
    theirs = pickle.loads(subprocess.check_output([sys.executable, "-c", source]))
    assert theirs in {engine.bsc()}
    assert not theirs.matrix.flags.writeable


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda level: engine.Channel("w.csv"), "use read_channel"),
        (lambda level: engine.Channel(np.eye(2), input_labels=2), "input_labels must be a list"),
        (lambda level: engine.polarize(np.eye(2)), "channel must be a Channel"),
        (lambda level: engine.polarize(level.channel, progress=True), "progress must be"),
        (lambda level: engine.estimate_capacities(level.channel, cancel=False), "cancel must be"),
        (lambda level: engine.simulate(level), "code must be a Code"),
        (lambda level: engine.simulate(level.code(k=1), executor=4), "executor must be"),
        (lambda level: level.save_csv(None), "path must be"),
        (lambda level: engine.load_code(3), "path must be"),
    ],
)
def test_a_wrong_type_is_named(level, call, message):
    with pytest.raises(InputError, match=message):
        call(level)
