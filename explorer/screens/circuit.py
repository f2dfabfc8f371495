"""The transform itself: one frame on its way through the encoder and the decoder."""

from functools import partial

from explorer.compute import quotes
from explorer.compute.client import ServiceClient
from explorer.plots.circuit.diagram import diagram
from explorer.plots.circuit.frame import MAX_LENGTH, Frame, circuit_steps, make_frame
from explorer.plots.circuit.story import arithmetic, story
from explorer.screens.bit_levels import one_bit_level
from explorer.screens.screen import Screen, Show
from explorer.screens.wording import without_blanks
from explorer.state.settings import Settings


async def circuit_screen(
    settings: Settings, work: ServiceClient, show: Show[Frame], *, max_height: str = "none"
) -> None:
    """Show the drawing, with its story and arithmetic as notes. `max_height` is a CSS length."""
    sidebar = settings.sidebar
    construction, about_level = await one_bit_level(settings, work)
    steps = circuit_steps(sidebar.kernels_in_use())
    (levels,) = await work.levels([construction], steps)
    make = partial(
        make_frame,
        levels,
        settings.code.rate,
        settings.circuit.sent,
        settings.circuit.received,
        settings.circuit.step,
        settings.circuit.mask,
        settings.circuit.clicked,
    )
    frame = await work.with_decoders(levels[-1].kernels, make)
    drawing = await work.run(quotes.BRIEF, diagram, frame, max_height)
    narrow = await work.run(quotes.BRIEF, diagram, frame, narrow=True)
    note = story(frame)
    if steps < sidebar.n and not frame.decoding.steps:
        note = (
            f"A circuit is drawn for up to N = {MAX_LENGTH}, so this is n = {steps}, not "
            f"{sidebar.n}. {note}"
        )
    notes = without_blanks(
        about_level + note, arithmetic(frame, log_ratios=settings.circuit.log_ratios)
    )
    show(Screen(drawing=drawing, narrow_drawing=narrow, notes=notes, result=frame))


def why_not_corrupted(frame: Frame, wire: int) -> str:
    """The answer to a click on an output that has no other value to take."""
    return f"This channel never takes {frame.wires[-1, wire]} for another symbol."
