"""The tabs. Views and screens are named, not imported: they need the settings that need this."""

from typing import NamedTuple


class Tab(NamedTuple):
    title: str
    view: str  # as module:name, within `explorer.views`
    screen: str  # as module:name, within `explorer.screens`
    uses_every_kernel: bool = False
    draws_one_bit_level: bool = False


TABS = {
    "polarize": Tab("Polarize", "polarize:PolarizeView", "polarize:polarize_screen"),
    "compare": Tab(
        "Compare kernels", "compare:CompareView", "compare:compare_screen", uses_every_kernel=True
    ),
    "tree": Tab("Tree", "tree:TreeView", "tree:tree_screen", draws_one_bit_level=True),
    "circuit": Tab(
        "Circuit", "circuit:CircuitView", "circuit:circuit_screen", draws_one_bit_level=True
    ),
    "channel": Tab("Channel", "channel:ChannelView", "channel:channel_screen"),
    "code": Tab("Code", "code:CodeView", "code:code_screen"),
    "lessons": Tab("Lessons", "lessons:LessonsView", "lessons:lessons_screen"),
}
# Where one's own channel or kernel is entered.
EDITOR_TAB = "channel"
LESSONS_TAB = "lessons"
