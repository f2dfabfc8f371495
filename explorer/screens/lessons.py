"""Short guided steps, each with one idea and one live figure."""

from typing import NamedTuple

from explorer.compute.client import ServiceClient
from explorer.plots.circuit.frame import Frame
from explorer.screens.circuit import circuit_screen
from explorer.screens.lesson_figures import LESSON_FIGURES
from explorer.screens.screen import Screen, Show
from explorer.state.lessons import lesson_in
from explorer.state.settings import Settings

# These figures are the circuit. All the others are in `LESSON_FIGURES`.
CIRCUIT_FIGURES = ("step", "encoder", "decoder")


class OpenLesson(NamedTuple):
    prose: tuple[str, ...]
    exercise: str
    answer: str
    formulas: tuple[str, ...]  # in LaTeX
    has_circuit: bool
    has_decoder: bool  # whether the circuit comes with its buttons and its story
    has_search: bool
    frame: Frame | None = None  # once the circuit is drawn


async def lessons_screen(
    settings: Settings, work: ServiceClient, show: Show[OpenLesson], *, max_height: str = "none"
) -> None:
    """Show the text at once, and then the figure. `max_height` is the circuit's CSS height.

    It draws the settings as they are: `following_lessons` gives them the lesson's values.
    """
    lesson = lesson_in(settings)
    opened = OpenLesson(
        prose=lesson.prose,
        exercise=f"Try this. {lesson.exercise}",
        answer=lesson.answer,
        formulas=lesson.formulas,
        has_circuit=lesson.figure in CIRCUIT_FIGURES,
        has_decoder=lesson.figure == "decoder",
        has_search=lesson.figure == "search",
    )
    text = Screen(headline=lesson.title, result=opened)
    show(text)

    def show_with_circuit(circuit: Screen[Frame]) -> None:
        story = circuit.notes if opened.has_decoder else ()
        with_frame = opened._replace(frame=circuit.result)
        show(Screen(*circuit[:-1], result=with_frame)._replace(headline=lesson.title, notes=story))

    if opened.has_circuit:
        await circuit_screen(settings, work, show_with_circuit, max_height=max_height)
    else:
        figure = await LESSON_FIGURES[lesson.figure](settings, work)
        show(Screen(*figure[:-1], result=opened)._replace(headline=lesson.title))
