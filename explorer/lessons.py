"""What the lessons say, and the settings that show it."""

from typing import Any, NamedTuple

from explorer.settings import family_values


class Lesson(NamedTuple):
    short: str
    title: str
    prose: tuple[str, ...]
    exercise: str
    figure: str
    values: dict[str, Any]


def _values(family: str, n: int, mu: int = 32) -> dict[str, Any]:
    return family_values(family) | {"kernel": "arikan", "method": "fast", "n": n, "mu": mu}


LESSONS = (
    Lesson(
        "One step",
        "One step on the erasure channel",
        (
            "Send u1 + u2 and u2 through two channels that each erase half of their bits.",
            "To learn u1 you need both, which works a quarter of the time: the orange branch. "
            "Once u1 is known, either one reveals u2, three times in four: the blue branch.",
            "No capacity is lost. It has only moved.",
        ),
        "Slide ε. Where is the gap between the branches widest? Then raise n to 3.",
        "tree",
        _values("bec", 1),
    ),
    Lesson(
        "Polarization",
        "Repeat it, and channels polarize",
        (
            "After n steps there are 2ⁿ subchannels. The blue curve sorts them by capacity, and "
            "the grey curves are the earlier steps.",
            "Nearly all end up useless or perfect. The area under the curve never changes, so the "
            "perfect share must tend to the capacity: the dashed step.",
        ),
        "Raise n to 16 and watch the middle thin out. Then slide ε: the step moves.",
        "ghosts",
        _values("bec", 10),
    ),
    Lesson(
        "Why μ",
        "Why outputs must be merged",
        (
            "Each step at least squares the number of outputs, so exact subchannels soon outgrow "
            "any computer. We keep μ outputs and merge the rest.",
            "Merging can only lose information, so the blue curve is a lower bound. Splitting "
            "outputs gives an upper bound. The truth lies in the light blue band.",
        ),
        "Raise μ until the band almost closes. Does a larger n open it again?",
        "band",
        _values("qsc", 6, mu=6),
    ),
    Lesson(
        "Free merges",
        "Some merges are free",
        (
            "Suppose two outputs give the same beliefs about the input, only shifted: "
            "(0.7, 0.2, 0.1) and (0.1, 0.7, 0.2). Under this kernel they are equally useful at "
            "every later step, so they merge at no loss.",
            "Orange counts the outputs after each plus step. Green counts those left by shifts "
            "and the kernel's other symmetries.",
        ),
        "Choose the Şaşoğlu kernel, which has no such shifts. How far does green rise?",
        "alphabets",
        _values("qsc", 3, mu=256),
    ),
    Lesson(
        "Many levels",
        "Many levels against two",
        (
            "This channel erases the top 0, 1, 2 or 3 bits of a symbol. Addition modulo 8 never "
            "moves a top bit downward, so the blue curve settles at four levels.",
            "Multiplying in a field (orange) or permuting (green) mixes all the bits, and leaves "
            "only useless and perfect subchannels. The green points are an estimate.",
            "The middle levels are not wasted: such a subchannel can carry one or two bits of a "
            "symbol, and then the blue kernel carries nearly as much as the others.",
        ),
        "Type ε as 0.1, 0.4, 0.4, 0.1. Predict the width of each blue step first.",
        "kernels",
        _values("oec", 10, mu=96),
    ),
    Lesson(
        "The code",
        "From the curve to a code",
        (
            "Put the message on the most reliable subchannels, in green. Freeze the grey ones to "
            "values that the receiver knows.",
            "The green error probabilities add up to a bound on the block error, here 0.001. The "
            "gap between the green part and the dashed step is the price of a finite length.",
        ),
        "Raise n to 16 and watch green reach for the step. Then simulate in the Code tab.",
        "code",
        _values("bsc", 10) | {"max_error": 1e-3, "choose_by": "error"},
    ),
    Lesson(
        "Larger kernels",
        "Do larger kernels polarize faster?",
        (
            "A kernel may mix 3, 8 or 16 channels at once. Each line shows how far a code with a "
            "block error of 0.001 stays below the capacity, as its length grows.",
            "A steeper line is a better kernel. Size alone does not make one: the 3×3 is worse "
            "than Arıkan's, the 8×8 hardly better, and only the 16×16 clearly gains.",
            "The legend gives the price: the decoder's multiplications, over those of Arıkan's.",
        ),
        "Raise n to 20. How much longer must Arıkan's code be to match the 16×16 at N = 65,536?",
        "scaling",
        _values("bec", 16) | {"max_error": 1e-3},
    ),
)
