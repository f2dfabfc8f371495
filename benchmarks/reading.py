"""Reading time as a file grows to the limit."""

import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

import engine
from benchmarks.report import Rows, print_table, timed

INPUTS = 16
OUTPUTS = (1000, 10_000, 100_000)


def run() -> None:
    with tempfile.TemporaryDirectory() as folder:
        print_table(f"Reading {INPUTS} inputs, seconds by outputs", _formats(Path(folder)))


def _formats(folder: Path) -> Rows:
    writers = {
        "csv": lambda path, matrix: pd.DataFrame(matrix).to_csv(path),
        "npy": np.save,
        # A sheet has only 16,384 columns.
        "xlsx": lambda path, matrix: pd.DataFrame(matrix.T).to_excel(path),
    }
    for kind, write in writers.items():
        row: dict[str, object] = {"format": kind}
        for outputs in OUTPUTS:
            path = folder / f"channel.{kind}"
            write(path, np.random.default_rng(0).dirichlet(np.ones(outputs), INPUTS))
            row[f"{outputs:,}"] = timed(partial(engine.read_channel, path))[1]
        yield row
