import json

import pytest

import engine
from engine.studies.code_search import run
from explorer.cli import main


def test_a_code_is_found_saved_and_simulated(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(run, "BITS_SENT", 4e6)
    path = str(tmp_path / "code.json")
    words = "search --channel bpsk:ebn0_db=2 -k 32 -N 64 --list-size 4 --json --save"
    assert main([*words.split(), path]) == 0
    record = json.loads(capsys.readouterr().out)
    found = engine.search_code(engine.bpsk(ebn0_db=2, rate=0.5), 32, 64, 4)
    assert record["code"]["info"] == engine.load_code(path).info.tolist() == found.info.tolist()
    assert main(["simulate", "--code", path, "--list-size", "1,4"]) == 0
    assert "maximum likelihood" in capsys.readouterr().out


def test_a_pac_code_is_constructed(capsys):
    words = "construct --channel bec -n 5 -k 16 --order reed-muller --precoder 0o133"
    assert main(words.split()) == 0
    printed = capsys.readouterr().out
    assert "taps 1011011 (c0 first)" in printed
    assert "8, with 364 words" in printed


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("search --channel bsc -k 4", "needs --channel and -N"),
        ("search --channel bsc -N 8", "--length needs -k"),
        ("search --channel bsc -k 4 -N 8 --size 3", "--size does not go with -k"),
        ("construct --channel bsc --precoder 11", "needs a code"),
        ("construct --channel bsc --nr uplink -k 32 -N 108 --precoder 11", "5G"),
    ],
)
def test_what_does_not_go_together_is_named(capsys, words, cause):
    assert main(words.split()) == 2
    assert cause in capsys.readouterr().err
