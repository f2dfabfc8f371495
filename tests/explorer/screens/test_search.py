import numpy as np
import pytest

import engine
from engine.support.checks import TooLargeError
from explorer.compute.client import ServiceClient
from explorer.compute.limits import Limits
from explorer.compute.service import Service
from explorer.screens.lessons import lessons_screen
from explorer.screens.search import search_screen
from explorer.state.lessons import following_lessons
from explorer.state.links.reading import open_link
from explorer.state.links.writing import to_query
from explorer.state.settings import Settings
from tests.explorer.helpers import settings_with
from tests.loops import run_apart


def test_the_score_falls_and_the_winner_comes_last(screens, layers):
    shown = screens(search_screen, settings_with(channel="psk", points=6, snr_db=4.0))
    scores = layers(shown[-1], "search-score")["Best so far"]["y"]
    assert (np.diff(scores) <= 0).all()
    assert "beats Şaşoğlu" in shown[-1].headline
    assert [screen.result is not None for screen in shown[-2:]] == [False, True]


def test_the_hosts_limit_applies():
    work = ServiceClient(Service(Limits(max_seconds=1)))
    with pytest.raises(TooLargeError, match="polar-explorer search"):
        run_apart(search_screen(settings_with(channel="qsc", q=64), work, print))


@pytest.mark.parametrize(
    "kernel",
    [
        engine.Kernel.named("sasoglu", 64),
        engine.Kernel.named("arikan", 2),
        engine.Kernel.named("k16", 2),
    ],
)
def test_a_winner_of_any_size_survives_in_the_link(kernel):
    query, whole = to_query(settings_with(q=kernel.q, found_kernel=kernel, kernel="found", n=1))
    opened, notices = open_link(query)
    assert (whole, notices) == (True, [])
    assert opened.sidebar.current_kernel() == kernel
    assert "may have been cut" in open_link("found=012")[1][0]


@pytest.mark.parametrize(
    ("pi", "verdict"),
    [
        ("01234", "is ahead of yours"),
        ("2,0,1,3,4", "cannot be told"),
        ("0 2 4 1 3", "Your π beats"),
    ],
)
def test_the_lesson_judges_a_students_permutation(screens, pi, verdict):
    lesson = following_lessons(Settings(), {"tab": "lessons", "lesson": 10})
    settings, notices = open_link(f"pi={pi}", lesson)
    assert notices == []
    assert verdict in screens(lessons_screen, settings)[-1].headline
    assert "each of 0, 1, 2, 3 and 4 once" in open_link("pi=01233", settings)[1][0]
