"""The tests start dozens of Python processes, which share their bytecode."""

import os
import sys
from pathlib import Path

if sys.dont_write_bytecode:  # as in many containers; each process would compile every library anew
    sys.dont_write_bytecode = False
    sys.pycache_prefix = str(Path(__file__).parents[1] / ".pytest_cache/bytecode")
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    os.environ["PYTHONPYCACHEPREFIX"] = sys.pycache_prefix
