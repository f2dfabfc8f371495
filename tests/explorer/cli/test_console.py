"""The command as people type it, on the consoles that they have."""

import io
import os
import subprocess
import sys

import pytest

import engine
from engine.tree.growth import Growth
from explorer.cli import main


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("HOME", str(tmp_path))


@pytest.mark.parametrize(
    ("text", "channel"),
    [
        ("bsc(0.11)", engine.bsc(0.11)),
        ("qSC(5, eps=1/5)", engine.qsc(5, 0.2)),
        ("oec([0.5, 0.2, 0.3])", engine.oec((0.5, 0.2, 0.3))),
        ("qam(4, 3, 'soft')", engine.qam(4, 3, "soft")),
        ("BPSK(-1.5 dB)", engine.bpsk(-1.5)),
        ("z_channel(0.1)", engine.z_channel(0.1)),
        ("z:eps=0.1", engine.z_channel(0.1)),
        ("bec()", engine.bec()),
    ],
)
def test_a_channel_may_be_written_as_a_call(text, channel, capsys):
    assert main(["construct", "--channel", text, "-n", "1"]) == 0
    assert channel.name in capsys.readouterr().out


@pytest.mark.parametrize("path", [r"Z:\data\w.csv", "Z:/data/w.csv", "z:w.csv", "bsc(1).csv"])
def test_a_path_is_not_taken_for_a_family(path, capsys):
    assert main(["construct", "--channel", path]) == 2
    assert "cannot read it" in capsys.readouterr().err


def test_numbers_may_be_fractions_and_powers_of_ten(capsys):
    command = "simulate --channel bsc -n 4 --rate 1/2 --frames 1e2 --json"
    assert main(command.split()) == 0
    assert '"k": 8, "list_size": 1, "frames": 100,' in capsys.readouterr().out


def test_a_dash_is_the_standard_output(capsys, tmp_path):
    assert main(["construct", "--channel", "bec", "-n", "2", "--csv", "-"]) == 0
    printed = capsys.readouterr()
    assert [line.split(",")[0] for line in printed.out.splitlines()] == ["index", *"0123"]
    assert "rate loss" in printed.err
    assert main(["construct", "--channel", "bec", "-n", "2", "--csv", "-", "--json"]) == 2
    assert main(["construct", "--channel", "bec", "-n", "2", "--csv", "results/"]) == 2
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(
    "command",
    [
        "construct --channel ~/w.csv --csv w.csv",
        "construct --channel bec --info w.csv --csv ~/w.csv",
    ],
)
def test_an_input_is_not_overwritten_under_another_name(command, tmp_path, capsys):
    (tmp_path / "w.csv").write_text("0,1\n1,0\n")
    assert main([*command.split(), "-n", "2"]) == 2
    assert "would be overwritten" in capsys.readouterr().err


@pytest.mark.parametrize("encoding", ["cp1252", "ascii"])
def test_a_table_stays_aligned_on_a_console_without_greek(encoding, monkeypatch):
    monkeypatch.setattr(sys, "stdout", console := io.TextIOWrapper(io.BytesIO(), encoding))
    assert main(["compare", "--channel", "qsc:q=5", "-n", "3", "--rank-gamma"]) == 0
    _, header, *rows = console.buffer.getvalue().decode(encoding).splitlines()
    assert "gamma" in header + rows[0]
    assert "\\u" not in "".join([header, *rows])
    start = header.rindex("  ") + 2
    assert all(row[start - 1] == " " != row[start] for row in rows[:2])


def test_running_out_of_memory_takes_one_line(capsys, monkeypatch):
    monkeypatch.setattr(Growth, "level", lambda *_, **__: bytearray(2**62))
    assert main(["construct", "--channel", "bsc"]) == 1
    assert capsys.readouterr().err == "polar-explorer: out of memory; lower -n or --mu\n"


@pytest.mark.skipif(os.name == "nt", reason="it sends a POSIX signal")
def test_ctrl_c_while_the_libraries_load_takes_one_line():
    source = """if True:
        import signal, sys
        signal.signal(signal.SIGINT, signal.default_int_handler)
        def interrupt(event, details):
            if event == "import" and details[0] == "numpy":
                signal.raise_signal(signal.SIGINT)
        sys.addaudithook(interrupt)
        from explorer.cli import main
        sys.exit(main(["construct", "--channel", "bsc"]))"""
    done = subprocess.run([sys.executable, "-c", source], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (130, "polar-explorer: interrupted\n")
