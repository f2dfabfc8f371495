"""Reading a table of numbers as people save it. `pipeline` has the order of the steps.

Every number in a file is either used or named in a notice, and two plausible readings are an error.
"""

from engine.readers.pacing import cancellable
from engine.readers.paths import file_and_part, names_a_file
from engine.readers.picking import picked
from engine.readers.pipeline import Content

__all__ = ["Content", "cancellable", "file_and_part", "names_a_file", "picked"]
