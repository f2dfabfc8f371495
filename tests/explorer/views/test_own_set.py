import pytest

from explorer.compute.limits import Limits
from explorer.compute.service import Service
from explorer.state.store import Store
from explorer.views.design import DesignView
from explorer.views.own_set import OwnSetPanel
from explorer.views.runner import Runner
from tests.explorer.helpers import settings_of


@pytest.mark.parametrize(("content", "stays"), [(b"foo", False), (b"3,5,6,7", True)])
def test_only_a_file_that_was_read_keeps_its_part_picker(content, stays):
    store = Store(settings_of("channel=bec&n=3&tab=design&choose_from=info"))
    panel = OwnSetPanel(DesignView(store, runner := Runner(Service(Limits()))))
    panel._part.box.visible = True
    runner.finish(lambda: panel._read(content, "set.txt", ""))
    assert panel._part.box.visible
    store.update({"eps": 0.3})
    assert panel._part.box.visible == stays
