import json
import sys
from pathlib import Path

import numpy as np
import pytest

import engine
from explorer.cli import main
from tests.oracles import bec_erasures

OEC = "oec:eps=0.3,0.2,0.3,0.2"


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(command, *more):
        status = main([*command.split(), *more])
        printed = capsys.readouterr()
        assert status == 0, printed.err
        return json.loads(printed.out) if "--json" in command else printed

    return run


def test_a_readable_summary(run):
    printed = run("construct --channel bec:eps=0.5 -n 3 -k 4")
    assert "I(W)           0.500000 bits" in printed.out
    assert "at most 0.316" in printed.out
    assert printed.err == ""


def test_json_holds_every_subchannel(run):
    result = run("construct --channel BEC:eps=0.5 --kernel Arıkan -n 3 --rate 0.5 --json")
    assert result["capacity"] == pytest.approx(1 - bec_erasures(0.5, 3))
    assert result["code"]["info"] == [3, 5, 6, 7]


def test_a_terminal_gets_a_progress_bar(run, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    assert "%|" in run("construct --channel qsc").err


def test_files_and_literals(run, tmp_path):
    (tmp_path / "My Counts.CSV").write_text("5;5;0\n0;2;2")
    (tmp_path / "kernel.txt").write_text("0 1\n1 0")
    for channel, kernel in ("My Counts.CSV", "kernel.txt"), ("W = [1 1 0; 0 1 1]", "[0 1; 1 0]"):
        result = run("construct -n 2 --normalize --json", "--channel", channel, "--kernel", kernel)
        assert result["entropy"] == pytest.approx(bec_erasures(0.5, 2))


def test_exports_load_back(run, tmp_path):
    run("construct --channel bec -n 3 -k 4 --csv a.csv --save a.json --pc a.pc")
    assert engine.load_code("a.json").frozen.tolist() == [0, 1, 2, 4]
    assert (tmp_path / "a.pc").read_text().split()[3:] == list("76534210")
    table = np.loadtxt("a.csv", delimiter=",", skiprows=1, usecols=3)
    assert table == pytest.approx(bec_erasures(0.5, 3))
    (result,) = run("simulate --code a.json --channel bec:eps=0 --json")["results"]
    assert (result["block_errors"], result["error_bound"]) == (0, 0)


def test_unused_capacity_is_told(run):
    assert "leaves that capacity unused" in run(f"construct --channel {OEC} --rate 0.2").err


@pytest.mark.slow
def test_compare_shows_four_levels_against_two(run):
    rows = {
        row["kernel"]: row
        for row in run(f"compare --channel {OEC} -n 12 --frames 8 --json")["results"]
    }
    assert list(rows) == ["arikan", "mori-tanaka", "sasoglu"]
    assert rows["arikan"]["unpolarized"] > 0.5 > rows["mori-tanaka"]["unpolarized"]
    assert rows["arikan"]["rate"] < 0.3 < rows["mori-tanaka"]["rate"]
    assert "mori-tanaka" not in run("compare --channel qsc:q=6 -n 4").out


@pytest.mark.slow
def test_ranking_gamma_says_what_is_too_close_to_call(run):
    ranked = run(f"compare --channel {OEC} -n 8 --frames 8 --rank-gamma --json")["results"]
    # Gamma = 1 is plain addition, which keeps the OEC's intermediate levels.
    assert (ranked[-1]["gamma"], ranked[-1]["worse_than_best"]) == (1, True)
    # Every multiplier makes the same subchannels of a symmetric channel, however coarse the bound.
    coarse = run("compare --channel qsc:q=5 -n 8 --mu 4 --frames 999 --rank-gamma").out
    assert "γ = 1, 2, 3 and 4 tie within" in coarse


def test_a_code_is_designed_by_an_estimate_on_request(run):
    command = "--channel qam --kernel sasoglu -n 6 --max-error 0.01 --json"
    guaranteed = run(f"construct {command}")["code"]
    estimated = run(f"construct {command} --design estimate")["code"]
    in_python = engine.estimate_capacities(engine.qam(), "sasoglu", 6).code(max_error=0.01)
    assert estimated["info"] == in_python.info.tolist()
    assert estimated["k"] > guaranteed["k"]
    assert estimated["error_estimate"]["high"] <= 0.01 < estimated["error_bound"]
    (row,) = run(f"simulate {command} --design estimate")["results"]
    assert row["k"] == estimated["k"]
    assert row["block_error_interval"][0] < 0.01


def test_a_sweep_keeps_the_code_unless_asked(run):
    command = "simulate --channel bec -n 5 --max-error 0.1 --sweep eps=0.1:0.5:3 --json"
    kept, redesigned = (run(command + more)["results"] for more in ("", " --redesign"))
    assert [row["channel"] for row in kept] == ["BEC(0.1)", "BEC(0.3)", "BEC(0.5)"]
    assert len({row["k"] for row in kept}) == 1
    assert redesigned[0]["k"] > redesigned[1]["k"] > redesigned[2]["k"]
    assert all(row["block_error_interval"][0] <= row["error_bound"] for row in kept + redesigned)
    assert run(command)["results"] == kept


def test_the_genie_lies_between_the_bounds(run):
    result = run("simulate --channel qsc -n 4 --mu 8 --genie --frames 20000 --json")
    estimate, margin = np.array(result["estimate"]), 4 * np.array(result["standard_error"]) + 1e-4
    assert (result["lower"] <= estimate + margin).all()
    assert (estimate - margin <= result["upper"]).all()
    assert "64 of 128" in run("simulate --channel bsc -n 7 --genie").out


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("", "required"),
        ("contruct", "did you mean 'construct'"),
        ("construct --channel qam:order=5", "order must be 4, 16 or 64"),
        ("construct --channel bsc --kernel sasogul", "did you mean 'sasoglu'"),
        ("construct --channel bsc -n ten", "invalid int value"),
        ("construct --channel bsc -n 3 -k 9", "from 0 to 8"),
        ("construct --channel gone.csv", "'gone.csv': cannot read it"),
        ("construct --channel counts.csv", "use --normalize"),
        ("construct --channel counts.csv --normalize --csv counts.csv", "would be overwritten"),
        ("construct --channel bsc --csv nowhere/a.csv", "folder does not exist"),
        ("construct --channel bsc --save a.json", "needs a code"),
        ("construct --channel qsc --pc a.pc", "binary code"),
        ("construct --channel qsc --bound upper -k 3", "--bound lower"),
        ("construct --channel qsc --method exact", "use method 'fast'"),
        ("compare --channel qsc:q=6 --rank-gamma", "not a prime power"),
        ("simulate --channel bsc", "choose a code"),
        ("simulate --channel bsc -k 3 --frames 0", "frames must be"),
        ("simulate --channel bsc -k 3 --sweep snr=1,2", "must be one of eps"),
        ("simulate --channel bsc --genie --no-short-list-first", "first does not go with --genie"),
        ("simulate --code a.json -n 0", "-n does not go with --code"),
        ("serve --max-seconds soon", "--max-seconds must be a number"),
    ],
)
def test_errors_take_one_line_and_status_2(command, message, capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "counts.csv").write_text("9,2\n3,8")
    assert main(command.split()) == 2
    printed = capsys.readouterr()
    (error,) = (line for line in printed.err.splitlines() if not line.startswith("note:"))
    assert (message in error, printed.out) == (True, "")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["9,2\n3,8"]


def test_a_partial_code_is_constructed_and_simulated(run):
    options = f"--channel {OEC} -n 8 --max-error 0.01 --partial --json"
    code = run(f"construct {options}")["code"]
    assert set(code["sizes"]) == {2, 4, 8}
    assert code["bits"] == pytest.approx(code["rate"] * 3 * 256)
    (result,) = run(f"simulate {options}")["results"]
    assert result["block_error_interval"][0] < result["error_bound"] == code["error_bound"]


@pytest.mark.parametrize(
    "kernel", ["t3", "{111,101,011}", "111,101,011", "[[1,1,1],[1,0,1],[0,1,1]]"]
)
def test_a_generator_matrix_is_taken_in_every_spelling(run, kernel):
    result = run(f"construct --channel bec --kernel {kernel} --csv a.csv --json")
    assert (result["n"], result["length"]) == (6, 729)
    assert Path("a.csv").read_text().splitlines()[6].startswith("5,r0r0r0r0r1r2,")


def test_the_command_says_how_it_read_a_kernel(run):
    assert "2×2 generator matrix" in run("construct --channel bec --kernel [[1,0],[1,1]]").err
    assert "a table" in run("construct --channel bec --kernel [[1,0],[0,1]]").err
    forced = run("construct --channel bec --kernel [[1,0],[0,1]] --kernel-form matrix").err
    assert "generator matrix" in forced
    assert "does not polarize" in forced


def test_larger_kernels_are_compared_and_simulated(run):
    found = run("compare --channel bec -n 12 --kernels arikan,k8,k16 --json")
    assert found["order"] == [["k16"], ["k8"], ["arikan"]]
    assert [result["length"] for result in found["results"]] == [4096] * 3
    # A longer code that is ahead decides nothing.
    assert len(run("compare --channel bec --kernels arikan,k8 --json")["order"]) == 1
    assert (
        len(
            run("simulate --channel qsc --kernel reed-solomon --size 3 -n 2 --genie --json")[
                "lower"
            ]
        )
        == 9
    )


def test_any_length_with_a_crc_saves_and_decodes_better_with_a_list(run):
    made = run(
        "construct --channel awgn:ebn0_db=2 -N 200 -k 90 --crc 11 --systematic --save a.json --json"
    )
    assert (made["n"], made["code"]["length"], len(made["code"]["info"])) == (8, 200, 101)
    assert made["channel"] == engine.bpsk(ebn0_db=2, rate=0.45).name
    plain, listed = run("simulate --code a.json --list-size 1,16 --frames 400 --json")["results"]
    assert listed["block_error_interval"][1] < plain["block_error_interval"][0]


def test_sets_and_orders_come_from_options_and_files(run):
    Path("mask.txt").write_text("0 0 0 1\n0 1 1 1\n")
    run("construct --channel bec -n 3 --pc ours.pc")
    for choice in "--info 3,5,6,7", "--info mask.txt", "--order ours.pc -k 4", "--order 5g -k 4":
        assert run(f"construct --channel bsc -N 8 {choice} --json")["code"]["info"] == [3, 5, 6, 7]
    assert run("simulate --channel bsc -N 8 -k 4 --code ours.pc --json")["results"][0]["k"] == 4


def test_a_code_that_beats_the_approximation_says_so(run):
    command = "simulate --channel bec --rate 1/4 --frames 200 -n"
    assert "beats the approximation" in run(command, "2").err
    assert run(command, "8").err == ""


def test_a_sweep_stops_at_its_errors_and_is_drawn(run):
    command = (
        "simulate --channel bpsk -N 128 -k 64 --sweep ebn0_db=0:3:3 --list-size 1,4 --errors 20"
    )
    results = run(f"{command} --frames 100000 --plot a.svg --json")["results"]
    assert [(one["value"], one["list_size"]) for one in results][:3] == [(0, 1), (0, 4), (1.5, 1)]
    assert all(one["block_errors"] >= 20 and one["frames"] < 100_000 for one in results)
    assert all(one["normal_approximation"] < one["block_error_interval"][1] for one in results)
    assert "</svg>" in Path("a.svg").read_text()


@pytest.mark.parametrize(
    ("choice", "told"),
    [
        ("-k 20 --crc 11", "k = 20, CRC-11 (0xe21), Arıkan, designed for BSC(0.11)"),
        ("-k 20 --crc 11", "No list, CRC unused"),
        ("-k 20 --order 5g", "k = 20, Arıkan, the 5G order"),
        ("--info 62,63", "k = 2, Arıkan, a given set"),
        ("--max-error 0.1 --redesign", "N = 64, Arıkan, designed for each point"),
    ],
)
def test_a_drawn_sweep_says_which_code_it_shows(run, choice, told):
    run(f"simulate --channel bsc -n 6 {choice} --sweep eps=0.05,0.1 --frames 8 --plot a.csv")
    assert told in Path("a.csv").read_text("utf-8-sig")


def test_the_command_says_what_it_understood(run):
    Path("w.csv").write_text("# 3 dB\nx,a,b,Total\nH,9,1,10\nV,2,6,8")
    told = run("construct --channel w.csv --normalize -n 1").err
    for fact in "2 inputs and 2 outputs", "Inputs: H, V", "Outputs: a, b", "3 dB", "'Total'":
        assert fact in told
