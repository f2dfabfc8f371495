import io
import sys
from types import SimpleNamespace

import pytest

from engine.support.compile_notice import COMPILE_NOTICE, CompileNotice


class Terminal(io.StringIO):
    def isatty(self):
        return True


class Notebook(io.StringIO):
    __module__ = "ipykernel.iostream"


def said(monkeypatch, stdout, stderr, modules):
    monkeypatch.setattr(sys, "stdout", stdout)
    monkeypatch.setattr(sys, "stderr", stderr)
    notice = CompileNotice()
    for module in modules:
        dispatcher = SimpleNamespace(py_func=SimpleNamespace(__module__=module))
        notice.on_start(SimpleNamespace(data={"dispatcher": dispatcher}))
    return stdout.getvalue(), stderr.getvalue()


@pytest.mark.parametrize(
    ("stdout", "stderr", "expected"),
    [
        (io.StringIO, Terminal, ("", f"{COMPILE_NOTICE}\n")),
        (Notebook, Notebook, (f"{COMPILE_NOTICE}\n", "")),
        (io.StringIO, io.StringIO, ("", "")),
    ],
)
def test_only_a_person_is_told_and_just_once(monkeypatch, stdout, stderr, expected):
    assert said(monkeypatch, stdout(), stderr(), ["engine.tree", "engine.decoders"]) == expected


def test_a_users_own_compiling_is_not_announced(monkeypatch):
    assert said(monkeypatch, io.StringIO(), Terminal(), ["__main__", "engineering"]) == ("", "")
