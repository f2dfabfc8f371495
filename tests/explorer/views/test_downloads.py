import pytest

from engine.support.checks import TooLargeError
from explorer.compute.client import ServiceClient
from explorer.compute.limits import Limits
from explorer.compute.service import Service
from explorer.screens.chosen_code import chosen_code
from explorer.views.downloads import code_files
from tests.explorer.helpers import settings_with
from tests.loops import call_apart, run_apart


def test_a_download_past_the_memory_limit_is_not_built():
    settings = settings_with(channel="bec", n=12)
    chosen = run_apart(chosen_code(settings, ServiceClient(Service(Limits()))))
    files = {file.name: file for file in code_files(chosen, Service(Limits(max_memory_mib=1)))}
    with pytest.raises(TooLargeError, match="construct --csv"):
        call_apart(files["measures.csv"].content)
    assert call_apart(files["code.pc"].content).startswith(b"4096\nbec")
