import shutil
import subprocess
import sys
from pathlib import Path

import engine

DIGESTS = (
    "from engine.support.jit import source_digest as d;"
    "print(d('engine.steps.measure'), d('engine.codes.order'))"
)


def test_editing_a_tuple_retires_the_machine_code_that_uses_it(tmp_path):
    ignored = shutil.ignore_patterns("__pycache__")
    shutil.copytree(Path(engine.__file__).parent, tmp_path / "engine", ignore=ignored)

    def digests():
        return subprocess.check_output([sys.executable, "-c", DIGESTS], cwd=tmp_path).split()

    before = digests()
    with (tmp_path / "engine/steps/nodes.py").open("a") as source:
        source.write("# edited\n")
    after = digests()
    assert after[0] != before[0]
    assert after[1] == before[1]
