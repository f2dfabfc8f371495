"""What keeps the whole suite quick."""

import gc
import os
import sys
from pathlib import Path

# Many containers forbid bytecode. Dozens of processes would then each compile every library anew.
if sys.dont_write_bytecode:
    sys.dont_write_bytecode = False
    sys.pycache_prefix = str(Path(__file__).parents[1] / ".pytest_cache/bytecode")
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    os.environ["PYTHONPYCACHEPREFIX"] = sys.pycache_prefix


# The libraries hold millions of objects, which the collector would otherwise walk again and again.
gc.set_threshold(50_000)


def pytest_collection_finish():
    gc.freeze()
