import pytest

from explorer.compute.limits import Limits
from explorer.compute.service import Service
from explorer.state.store import Store
from explorer.views.polarize import PolarizeView
from explorer.views.runner import Runner
from tests.explorer.helpers import settings_with


@pytest.mark.parametrize("others", [0, 1])
def test_an_estimate_that_waits_says_so_until_it_comes(others):
    service, notes = Service(Limits()), []
    for other in range(others):
        service.scheduler.others_beside(other)
    view = PolarizeView(Store(settings_with(n=5, kernel="sasoglu", mu=4)), Runner(service))
    view._stage.notes.param.watch(lambda event: notes.append(event.new), "object")
    view.runner.finish(view.refresh)
    assert any("follows in a moment" in note for note in notes) == bool(others)
    assert "points estimate" in notes[-1]
    assert "follows in a moment" not in notes[-1]
