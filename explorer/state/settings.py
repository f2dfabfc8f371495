"""Everything that one visitor has chosen. Each `doc` is the control's explanation."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import param

from engine import Channel, Kernel
from engine.studies import FOUND
from engine.toolkit import (
    DEFAULT_METHOD,
    FAMILIES,
    KERNELS,
    MAX_INPUTS,
    MAX_LENGTH,
    MAX_MU,
    MAX_N,
    METHODS,
    NR_LINKS,
    PARAMETERS,
    SCHEMES,
    SYMBOLS,
    Construction,
    Kernels,
    Parameter,
    code_alphabet,
    defaults,
    first_steps,
    generator_of,
    has_bit_levels,
    has_gray_labels,
    has_table,
    length_of,
    make_construction,
    most_steps,
    nearest_steps,
    simplest,
    steps_to_reach,
    with_parameters,
)
from explorer.state.examples import EXAMPLES, Example
from explorer.state.names import CUSTOM, FOUND_TITLE
from explorer.state.tabs import EDITOR_TAB, TABS

MAX_GRID_SIDE = 64
LIST_SIZES = (1, 2, 8, 32, 128)
CHANNEL_TITLES = {name: family.title for name, family in FAMILIES.items()}
CHANNEL_TITLES[CUSTOM] = "Your own matrix"
KERNEL_TITLES = {name: kernel.title for name, kernel in KERNELS.items()}
KERNEL_TITLES |= {CUSTOM: "Your own kernel", FOUND: FOUND_TITLE}
LESSON_COUNT, FIRST_LESSON, MAX_PINS = 15, 11, 4
CHANNEL_SETTINGS = ("channel", *PARAMETERS)
# What the sidebar sets, and so what every view depends on.
CORE = (
    *CHANNEL_SETTINGS,
    "own_channel",
    "scheme",
    "kernel",
    "own_kernel",
    "found_kernel",
    "step_kernels",
    "gamma",
    "size",
    "n",
    "mu",
    "method",
)
_FIRST_OWN_CHANNEL = Channel([[0.8, 0.15, 0.05], [0.1, 0.7, 0.2], [0, 0.1, 0.9]])
# A family, and its arguments in order.
ChannelRecipe = tuple[Any, ...]


class Pin(NamedTuple):
    construction: Construction | None  # None if it came from a link, and is built when drawn
    n: int
    query: str  # the link that would show it

    def is_like(self, other: "Pin") -> bool:
        return self.query == other.query and other.construction in (None, self.construction)


def _channel_setting(name: str, about: Parameter) -> param.Parameter:
    """It starts from its default in the first family that has it."""
    family = next(key for key, family in FAMILIES.items() if name in family.parameters)
    default, words = defaults(family)[about.argument], {"label": about.label, "doc": about.help}
    if about.choices:
        return param.Selector(default=default, objects=list(about.choices), **words)
    if isinstance(default, tuple):
        return param.ClassSelector(default=default, class_=tuple, **words)
    kind = param.Integer if isinstance(default, int) else param.Number
    return kind(default, bounds=about.bounds, step=about.step, **words)


_ChannelSettings: Any = param.parameterized_class(
    "ChannelSettings", {name: _channel_setting(name, about) for name, about in PARAMETERS.items()}
)


class Settings(_ChannelSettings):
    channel = param.Selector(
        objects={title: name for name, title in CHANNEL_TITLES.items()},
        label="Channel",
        doc="The noisy channel whose copies are combined.",
    )
    own_channel = param.ClassSelector(default=_FIRST_OWN_CHANNEL, class_=Channel, instantiate=False)
    scheme = param.Selector(
        objects={scheme.title: name for name, scheme in SCHEMES.items()},
        label="Scheme",
        doc="How a code meets the channel's inputs. "
        + " ".join(f"{scheme.title}: {scheme.help}." for scheme in SCHEMES.values()),
    )
    kernel = param.Selector(
        objects={title: name for name, title in KERNEL_TITLES.items()},
        label="Kernel",
        doc="The rule that mixes symbols in each step.",
    )
    own_kernel = param.ClassSelector(class_=Kernel)
    found_kernel = param.ClassSelector(class_=Kernel)  # the last search's winner
    # Each step's kernel by name, if they are set one by one. `kernel` is then the first.
    step_kernels = param.ClassSelector(default=(), class_=tuple)
    gamma = param.Integer(
        0,
        bounds=(0, MAX_INPUTS - 1),
        label="Multiplier γ",
        doc="The field element in the Mori–Tanaka kernel u0 + γ u1.",
    )
    size = param.Integer(
        0,
        bounds=(0, MAX_INPUTS),
        label="Kernel size",
        doc="The Reed–Solomon kernel's rows, up to q.",
    )
    n = param.Integer(
        10,
        bounds=(0, MAX_N),
        label="Steps n",
        doc="Each step multiplies N, the number of subchannels, by the kernel's size.",
    )
    mu = param.Integer(
        32,
        bounds=(2, MAX_MU),
        label="Outputs kept μ",
        doc="The most outputs a subchannel keeps: more is slower and closer to the truth.",
    )
    method = param.Selector(
        objects=list(METHODS),
        label="Method",
        doc="How a subchannel is cut down to μ outputs: "
        + "; ".join(f"{name} {method.help}" for name, method in METHODS.items())
        + ".",
    )

    tab = param.Selector(objects=list(TABS))
    level = param.Integer(
        0,
        bounds=(0, MAX_INPUTS.bit_length() - 2),
        label="Bit level",
        doc="Each level of a binary scheme has a tree of its own. This is the one that is drawn.",
    )
    display = param.Selector(
        objects={"Sorted": "sorted", "By index": "index", "Histogram": "histogram"},
        doc="Show the capacities in rising order, in decoding order, or as a histogram.",
    )
    band = param.Boolean(
        label="Upper bound", doc="Shade up to the upper bound: the truth lies within the band."
    )
    estimate = param.Boolean(
        None,  # shown once the rate loss is visible
        allow_None=True,
        label="Estimate",
        doc="Draw a Monte Carlo estimate of the true capacities, as points.",
    )
    ghosts = param.Boolean(label="Earlier n", doc="Show the curves for smaller n in grey.")
    pins = param.ClassSelector(default=(), class_=tuple)
    arrangement = param.Selector(
        objects=["overlaid", "side-by-side"],
        label="Side by side",
        doc="Give each kernel's capacities a plot of their own.",
    )
    bands = param.Boolean(
        label="Bands", doc="Shade the capacities' bounds, and the errors' 95% intervals."
    )
    details = param.Boolean(
        label="Details", doc="Show how each code is built, more figures, and shorter lengths."
    )
    kernels = param.ClassSelector(default=(), class_=tuple)  # those ticked; none means the usual
    zoom = param.Boolean(label="Zoom", doc="Show just the part where the capacities differ most.")
    more_frames = param.Integer(
        0,  # it samples 4 to this power times as much
        bounds=(0, 3),
        label="Sample more",
        doc="Sample four times as much, which about halves the intervals.",
    )
    rank_gamma = param.Boolean(
        label="Rank γ", doc="Try every multiplier of the Mori–Tanaka kernel on this channel."
    )
    max_error = param.Selector(
        default=1e-3,
        objects={f"{p:g}": p for p in (0.1, 0.01, 1e-3, 1e-4, 1e-6, 1e-9, 1e-12)},
        label="Target error",
        doc="The block error probability that a code must not exceed.",
    )
    choose_by = param.Selector(
        objects={"By error": "error", "By rate": "rate"},
        doc="Fix the code's target error, or fix its rate.",
    )
    length = param.Integer(
        0,  # the full length N
        bounds=(0, MAX_LENGTH),
        label="Length",
        doc="The symbols in a codeword. Type any number, and n follows.",
    )
    rate_matching = param.Selector(
        objects={"Best": "best", "Shorten": "shorten", "Puncture": "puncture", "Repeat": "repeat"},
        label="Rate matching",
        doc="Shorten or puncture the next longer code, or repeat part of the next shorter one.",
    )
    lengths = param.Boolean(
        label="k against length", doc="Plot the largest k at the target error, for nearby lengths."
    )
    partial = param.Boolean(
        label="Parts of symbols", doc="Let a subchannel carry part of a symbol, where that gains."
    )
    rate = param.Number(
        0.4,
        bounds=(0, 1),
        step=0.01,
        label="Rate",
        doc="The share of symbols that carry the message.",
    )
    frames = param.Selector(
        default=1000,
        objects={f"{count:,}": count for count in (100, 1000, 10_000, 100_000)},
        label="Frames",
        doc="How many codewords to simulate at each rate.",
    )
    more = param.Boolean(label="More", doc="Show list decoding, CRCs, other orders, and the sweep.")
    design = param.Selector(
        objects={"Automatic": "auto", "The bounds": "bound", "An estimate": "estimate"},
        label="Design by",
        doc="What ranks the subchannels. Automatic takes an estimate where the bounds are loose.",
    )
    choose_from = param.Selector(
        objects={"Our ranking": "own", "5G": "5g", "Reed–Muller": "reed-muller"}
        | {"Your order": "order", "Your information set": "info", "Your frozen set": "frozen"},
        label="Choose from",
        doc="Where the information set is taken from.",
    )
    nr = param.Selector(
        objects={"None": "off"} | {link.capitalize(): link for link in NR_LINKS},
        label="5G code",
        doc="A code of the 5G standard, bit for bit, beside one that is designed for this channel.",
    )
    k = param.Integer(
        32,
        bounds=(1, MAX_LENGTH),
        label="Message bits k",
        doc="Those of the 5G code, without its CRC.",
    )
    indices = param.ClassSelector(default=(), class_=tuple)  # the visitor's list, as it was given
    least_reliable_first = param.Boolean(
        label="Least reliable first", doc="Your order runs from the worst subchannel to the best."
    )
    bit_reversed = param.Boolean(
        label="Bit-reversed", doc="The digits of your indices are in the reverse of our order."
    )
    crc = param.Selector(
        objects={"None": 0} | {f"{width} bits": width for width in (6, 11, 16, 24, 32)},
        label="CRC",
        doc="A check that lets a list decoder pick the right path. It takes further subchannels.",
    )
    lists = param.ClassSelector(default=(1, 8), class_=tuple)
    errors = param.Selector(
        default=100,
        objects=[30, 100, 1000],
        label="Stop at errors",
        doc="A point of the sweep stops at this many.",
    )
    sweep = param.Selector(objects=["off", "running", "paused"])
    node = param.String("", regex=r"^([mp]{0,24}|\d\d?(\.\d\d?){0,23})\Z")
    editing = param.Selector(
        objects={"Your channel": "channel", "Your kernel": "kernel"},
        doc="Choose whether the numbers below are a channel or a kernel.",
    )
    # The circuit's inputs, the outputs that arrived, and how many inputs have been decided.
    sent = param.ClassSelector(default=(), class_=tuple)
    received = param.ClassSelector(default=(), class_=tuple)
    step = param.Integer(0, bounds=(0, 16))
    mask = param.String("", regex=r"^[01]{0,16}\Z")  # 1 for each input of the message
    clicked = param.Integer(-1, bounds=(-1, 15))  # the input whose effect is highlighted
    log_ratios = param.Boolean(
        label="Log ratios", doc="Write each belief as log P(0) / P(1), as decoders usually do."
    )
    belief0 = param.Number(
        0.1, bounds=(0.01, 0.99), step=0.01, label="P(x0 = 1)", doc="What y0 says of x0."
    )
    belief1 = param.Number(
        0.2, bounds=(0.01, 0.99), step=0.01, label="P(x1 = 1)", doc="What y1 says of x1."
    )
    pi = param.ClassSelector(
        default=(0, 1, 2, 3, 4),
        class_=tuple,
        label="Your π",
        doc="The numbers 0 to 4 in any order, for the kernel u0 + π(u1) modulo 5.",
    )
    lesson = param.Integer(FIRST_LESSON, bounds=(1, LESSON_COUNT))  # its number in links
    lesson_live = param.Boolean()  # whether the lesson has set the controls yet

    def __init__(self, **values: Any) -> None:
        self._built: dict[ChannelRecipe, Channel] = {}  # only the latest
        super().__init__(**values)
        self._wanted_length, self._sizes = self.full_length(), self._step_sizes()
        self.param.watch(self._keep_length, [*CORE, "length"])
        self.param.watch(lambda _: self.param.update(mask=""), "rate")

    def _keep_length(self, *events: Any) -> None:
        """A kernel of another size keeps N about the same, since the same n might not even fit.

        A code's length and n follow each other: whichever has just changed holds.
        """
        changed = {event.name for event in events}
        kernel, sizes_before = self.all_kernels(), self._sizes
        wanted = self.full_length() if "n" in changed else self._wanted_length
        self._sizes = self._step_sizes()
        if changed - {"mu", "method"}:
            self.param.update(received=(), step=0, clicked=-1)
        self.more_frames = 0
        if self.length and ("length" in changed or "n" not in changed):
            self.n = self._steps_for(self.length)
            wanted = self.full_length()
        elif isinstance(kernel, tuple):
            self.n = min(self.n, len(kernel))
        elif self._sizes != sizes_before or self.n > most_steps(kernel):
            self.n = nearest_steps(kernel, wanted)
        self._wanted_length = wanted  # so that going back to the earlier kernel restores n
        if self.length and (
            self._steps_for(self.length) != self.n or self.length == self.full_length()
        ):
            self.length = 0

    def _step_sizes(self) -> tuple[int, ...]:
        return tuple(kernel.size for kernel in first_steps(self.all_kernels(), MAX_N))

    def _steps_for(self, length: int) -> int:
        kernel = self.all_kernels()
        return steps_to_reach(
            min(length, length_of(first_steps(kernel, most_steps(kernel)))), kernel
        )

    def apply(self, values: dict[str, Any]) -> None:
        """Set several at once. An `n` among them holds, whatever the kernel was before."""
        self.param.update(values)
        self.n = values.get("n", self.n)
        self.param.update(values)  # once more, for what those changes have reset

    def adopt(self, other: "Settings") -> None:
        """Take another's state. One's own channel and kernel stay at hand, if it uses none."""
        unused = {
            "name",
            *(f"own_{what}" for what in ("channel", "kernel") if getattr(other, what) != CUSTOM),
        }
        values = {name: value for name, value in other.param.values().items() if name not in unused}
        self.apply(values)

    def choose_channel(self, family: str) -> None:
        values = family_values(family)
        if family == CUSTOM:
            values |= {"tab": EDITOR_TAB, "editing": "channel"}
            small = max(self.current_channel().matrix.shape) <= MAX_GRID_SIDE
            if self.own_channel is _FIRST_OWN_CHANNEL and small:
                values["own_channel"] = Channel(self.current_channel().matrix)
        self.param.update(values)

    def choose_kernel(self, name: str) -> None:
        values: dict[str, Any] = {"kernel": name, "step_kernels": ()}
        if name == CUSTOM and self.own_kernel is None:
            now = self.current_kernel()
            own = (
                Kernel(now.table)
                if has_table(now)
                else Kernel.from_matrix(generator_of(now).rows, now.q)
            )
            values |= {"own_kernel": own, "tab": EDITOR_TAB}
        self.param.update(values | ({"editing": "kernel"} if name == CUSTOM else {}))

    def choose_step(self, step: int, name: str) -> None:
        """Give one step another kernel. If N would pass its limit, the last steps go."""
        names = self.step_names(self.n)
        names[step] = name
        self.choose_steps(names)

    def choose_steps(self, names: Sequence[str]) -> None:
        while length_of(tuple(map(self._kernel_that_fits, names))) > MAX_LENGTH:
            names = names[:-1]
        mixed = tuple(names) if len(set(names)) > 1 else ()
        self.apply({"kernel": names[0], "step_kernels": mixed, "n": len(names)})

    def choose_read_kernels(self, kernel: Kernel | Kernels) -> None:
        """What a visitor has uploaded or typed. A list may hold one kernel of their own."""
        if not isinstance(kernel, tuple):
            self.param.update(own_kernel=kernel, kernel=CUSTOM, step_kernels=())
            return
        for own in (one for one in kernel if one.name not in KERNELS):
            self.own_kernel = Kernel.from_matrix(generator_of(own).rows, own.q)
        self.choose_steps([one.name if one.name in KERNELS else CUSTOM for one in kernel])

    def load(self, example: Example) -> None:
        self.apply(_example_values(example) | {"mu": example.preset_mu})

    def example(self) -> Example | None:
        """The paper's example that these settings are, at whatever mu."""
        now = self.param.values() | {"kernel": self.kernel_name(), "scheme": self.scheme_in_use()}
        return next((one for one in EXAMPLES if _example_values(one).items() <= now.items()), None)

    def arguments(self) -> dict[str, Any]:
        """The chosen family's arguments."""
        names = () if self.channel == CUSTOM else defaults(self.channel)
        given = {name: getattr(self, setting_for(self.channel, name)) for name in names}
        if "labelling" in given and not has_gray_labels(given["order"]):
            given["labelling"] = "natural"  # the choice is kept, for when the order changes back
        return given

    def current_channel(self) -> Channel:
        if self.channel == CUSTOM:
            return self.own_channel
        return self._built.get(recipe := self._recipe()) or family_channel(*recipe)

    def _recipe(self) -> ChannelRecipe:
        return self.channel, *self.arguments().values()

    def channel_to_build(self) -> ChannelRecipe | None:
        """A signal set takes too long to build on the server's event loop."""
        recipe = self._recipe()
        return recipe if "order" in self.arguments() and recipe not in self._built else None

    def keep_channel(self, recipe: ChannelRecipe, channel: Channel) -> None:
        self._built = {recipe: channel}

    def inputs(self) -> int:
        """The channel's q. For a signal set, it is known without building that."""
        return int(self.arguments().get("order") or self.current_channel().q)

    def scheme_in_use(self) -> str:
        return str(self.scheme) if has_bit_levels(self.inputs()) else SYMBOLS

    def bit_levels(self) -> int:
        return 1 if self.scheme_in_use() == SYMBOLS else self.inputs().bit_length() - 1

    def alphabet(self) -> int:
        """The q of the code and its kernels."""
        return code_alphabet(self.scheme_in_use(), self.inputs())

    def misfits(self) -> dict[str, str]:
        """The kernels that do not fit the channel, each with the reason."""
        q = self.alphabet()
        reasons = {name: kernel.misfit(q) for name, kernel in KERNELS.items()}
        needs = f"channel has q = {q}" if self.scheme_in_use() == SYMBOLS else "scheme is binary"
        for name, kernel in self._unnamed_kernels().items():
            if kernel is not None and kernel.q != q:
                reasons[name] = f"is for q = {kernel.q}, and this {needs}"
        return {name: reason for name, reason in reasons.items() if reason}

    def fitting_kernels(self) -> list[str]:
        unset = (name for name, kernel in self._unnamed_kernels().items() if kernel is None)
        absent = {*self.misfits(), *unset}
        return [name for name in KERNEL_TITLES if name not in absent]

    def _unnamed_kernels(self) -> dict[str, Kernel]:
        return {CUSTOM: self.own_kernel, FOUND: self.found_kernel}

    def kernel_name(self) -> str:
        """The kernel in use. A choice that does not fit is kept, for when q changes back."""
        return self._name_that_fits(self.kernel)

    def step_names(self, n: int) -> list[str]:
        """The kernels in use for n steps. Past those that were set, the last one repeats."""
        chosen = self.step_kernels or (self.kernel,)
        names = {name: self._name_that_fits(name) for name in set(chosen)}
        return [names[chosen[min(step, len(chosen) - 1)]] for step in range(n)]

    def has_mixed_steps(self) -> bool:
        return len(set(self.step_names(self.n))) > 1

    def _name_that_fits(self, name: str) -> str:
        return name if name in self.fitting_kernels() else "arikan"

    def _kernel_that_fits(self, name: str) -> Kernel:
        return self.kernel_for(self._name_that_fits(name))

    def multiplier(self) -> int | None:
        return self.gamma if 0 < self.gamma < self.alphabet() else None

    def kernel_size(self) -> int | None:
        return self.size if 2 <= self.size <= self.alphabet() else None

    def kernel_for(self, name: str) -> Kernel:
        if name not in KERNELS:
            return self._unnamed_kernels()[name]
        return _named_kernel(name, self.alphabet(), self.multiplier(), self.kernel_size())

    def current_kernel(self) -> Kernel:
        """That of every step, or else of the first."""
        return self.kernel_for(self.kernel_name())

    def all_kernels(self) -> Kernel | Kernels:
        """The one kernel, or else a list as long as N's limit allows, so that n can grow."""
        if not self.step_kernels:
            return self.current_kernel()
        kernels = tuple(map(self.kernel_for, self.step_names(MAX_N)))
        while length_of(kernels) > MAX_LENGTH:
            kernels = kernels[:-1]
        return simplest(kernels, len(kernels))

    def kernels_in_use(self) -> Kernels:
        return first_steps(self.all_kernels(), self.n)

    def full_length(self) -> int:
        return length_of(self.kernels_in_use())

    def construction(self, bound: str = "lower") -> Construction:
        kernel = self.all_kernels()
        if self.n < len(self.step_kernels):  # later steps must not constrain the ones in use
            kernel = simplest(kernel, self.n)
        channel, scheme = self.current_channel(), self.scheme_in_use()
        return make_construction(channel, kernel, self.mu, self.method, bound, scheme=scheme)

    def level_in_use(self) -> int:
        return int(min(self.level, self.bit_levels() - 1))


def setting_for(family: str, argument: str) -> str:
    """The setting behind a family's argument: the OEC's `eps` is a list, and has its own."""
    names = FAMILIES[family].parameters if family in FAMILIES else ()
    return next((name for name in names if PARAMETERS[name].argument == argument), argument)


def _example_values(example: Example) -> dict[str, Any]:
    tree = {
        "kernel": example.kernel,
        "n": example.n,
        "gamma": 0,
        "method": DEFAULT_METHOD,
        "step_kernels": (),
        "scheme": SYMBOLS,
    }
    return family_values(example.family, example.arguments) | tree


def family_values(family: str, arguments: dict[str, Any] | None = None) -> dict[str, Any]:
    """The settings for a family, at its defaults except for `arguments`."""
    given = {} if family == CUSTOM else defaults(family) | (arguments or {})
    return {"channel": family} | {setting_for(family, name): v for name, v in given.items()}


@lru_cache(maxsize=16)
def family_channel(family: str, *arguments: Any) -> Channel:
    return FAMILIES[family].build(*arguments)


@lru_cache(maxsize=64)
def _named_kernel(name: str, q: int, gamma: int | None, size: int | None) -> Kernel:
    return with_parameters([name], q, gamma=gamma, size=size)[0]
