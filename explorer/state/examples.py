"""The experiments of Gulcu, Ye and Barg, with the figures they published."""

from typing import Any, NamedTuple

from engine import Channel
from engine.channels import FAMILIES


class Example(NamedTuple):
    title: str
    family: str
    arguments: dict[str, Any]
    kernel: str
    n: int
    preset_mu: int  # answers within seconds, and loses less than the paper
    paper_mu: int
    paper_loss: float

    def channel(self) -> Channel:
        return FAMILIES[self.family].build(**self.arguments)


_QAM = {"order": 16, "snr_db": 10.0, "decision": "hard", "labelling": "natural"}
_OEC = {"eps": (0.3, 0.2, 0.3, 0.2)}

EXAMPLES = (
    Example("Example 1: qSC(5, 0.2)", "qsc", {"q": 5, "eps": 0.2}, "arikan", 16, 32, 200, 0.097),
    Example("Example 2: 16-QAM", "qam", _QAM, "arikan", 12, 48, 300, 0.2),
    Example("Example 3: qSC(16, 0.15)", "qsc", {"q": 16, "eps": 0.15}, "arikan", 12, 48, 300, 0.23),
    Example("Example 4: OEC, Arıkan", "oec", _OEC, "arikan", 12, 32, 200, 0.0),
    Example("Example 5: OEC, Şaşoğlu", "oec", _OEC, "sasoglu", 10, 128, 200, 0.185),
    Example("Example 6: OEC, Mori–Tanaka", "oec", _OEC, "mori-tanaka", 10, 32, 200, 0.216),
)
# By n: the rate loss and seconds on qSC(4, 0.15) at mu = 256, and seconds on BSC(0.11) at mu = 16.
TABLE_I = {7: (0.026, 177), 8: (0.033, 490), 9: (0.038, 1088), 10: (0.042, 2164)}
TABLE_II_SECONDS = {9: 0.5, 10: 1.1, 11: 2.3, 12: 4.6}
