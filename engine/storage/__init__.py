"""The files that we write. docs/formats.md describes them."""

from engine.storage.csv_format import measure_names, measures_csv
from engine.storage.json_format import code_json, precoder_entry
from engine.storage.pc_format import code_pc, pc_notices, require_pc

__all__ = [
    "code_json",
    "code_pc",
    "measure_names",
    "measures_csv",
    "pc_notices",
    "precoder_entry",
    "require_pc",
]
