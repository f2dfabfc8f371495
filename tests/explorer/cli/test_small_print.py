"""Options at their edges, and names that releases have promised."""

import csv
import json
import subprocess
import sys

import pytest

import engine
from explorer.cli import main
from tests.loops import call_apart


@pytest.fixture(autouse=True)
def _in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("compare --channel bec -n 4 -N -3", "-N must be"),
        ("compare --channel bec -n 4 -N 1e9", "-N must be"),
        (
            "construct --channel bec --nr uplink -k 32 -N 200 --kernel k16",
            "Arıkan's kernel, not k16",
        ),
        ("search --channel qsc --save - --json", "only one of"),
    ],
)
def test_the_cause_is_named(words, cause, capsys):
    assert main(words.split()) == 2
    assert cause in capsys.readouterr().err


def test_an_identifier_may_be_hexadecimal(capsys):
    assert (
        main(
            [
                "construct",
                "--channel",
                "bec",
                "--nr",
                "downlink",
                "-k",
                "32",
                "-N",
                "108",
                "--rnti",
                "0xffff",
            ]
        )
        == 0
    )
    assert "RNTI 65535" in capsys.readouterr().out


def test_a_found_kernel_can_be_piped(tmp_path, capsys):
    assert main(["search", "--channel", "qsc:q=3", "--candidates", "8", "--save", "-"]) == 0
    assert not list(tmp_path.iterdir())
    (tmp_path / "piped").write_text(capsys.readouterr().out)
    assert engine.read_kernel("piped").q == 3


def test_a_shortened_codes_order_has_a_notice_when_written_and_when_misused(capsys):
    assert (
        main(["construct", "--channel", "bec:eps=0.3", "-N", "200", "-k", "100", "--pc", "code.pc"])
        == 0
    )
    assert "At the full length of 256 it makes a poor code" in capsys.readouterr().err
    assert (
        main(
            ["construct", "--channel", "bec:eps=0.3", "-n", "8", "-k", "128", "--order", "code.pc"]
        )
        == 0
    )
    assert "that of our own set is" in capsys.readouterr().err


def test_no_advice_is_given_that_would_make_the_code_worse(capsys):
    assert main(["construct", "--channel", "bec", "-n", "10", "--info", "3,5,6,7"]) == 0
    notice = capsys.readouterr().err
    assert "poor code" in notice
    assert "frozen" not in notice


def test_a_part_is_picked_and_its_file_is_not_overwritten(tmp_path, capsys):
    (tmp_path / "all").write_text("0.9 0.1 3\n0.2 0.8 2\n")
    words = ["construct", "--channel", "all#A:B", "-n", "2", "--info", "all#C:C", "--json"]
    assert main(words) == 0
    assert json.loads(capsys.readouterr().out)["code"]["info"] == [2, 3]
    assert main([*words, "--csv", "all"]) == 2


def test_a_plots_table_ends_in_x_and_y():
    assert (
        main(
            [
                "simulate",
                "--channel",
                "bec",
                "-n",
                "3",
                "-k",
                "2",
                "--sweep",
                "eps=0.2,0.4",
                "--plot",
                "a.csv",
            ]
        )
        == 0
    )
    with open("a.csv", encoding="utf-8-sig") as file:
        rows = list(csv.DictReader(file))
    assert list(rows[0])[-2:] == ["x", "y"]
    assert {"0.2", "0.4"} == {row["x"] for row in rows}
    assert all(row["y"] == row["Block error"] for row in rows)


@pytest.mark.parametrize(("title", "is_told"), [("Şaşoğlu, γ ≤ я", False), ("信道", True)])
def test_letters_that_become_boxes_are_named(title, is_told, capsys):
    assert call_apart(main, ["export", "a.png", "--link", "channel=bec&n=2", "--title", title]) == 0
    assert ("boxes for '信道'" in capsys.readouterr().err) == is_told


def test_the_names_in_released_notebooks_are_there():
    source = """
import explorer
explorer.plots.plot_capacities
from explorer.compiling import compile_everything
from explorer.examples import EXAMPLES, TABLE_I, TABLE_II_SECONDS
from explorer.compute.compiling import compile_everything
from explorer.state.examples import EXAMPLES, TABLE_I, TABLE_II_SECONDS
"""
    assert subprocess.run([sys.executable, "-c", source], check=False).returncode == 0
