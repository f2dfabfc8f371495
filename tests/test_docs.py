"""The manual's examples run, and its links lead somewhere."""

import re
import shlex
from pathlib import Path

import pytest

import engine
from explorer.cli import main
from tests.loops import call_apart

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)


def pages_with(language):
    pages = [page for page in PAGES if blocks(page, language)]
    return pytest.mark.parametrize("page", pages, ids=lambda page: page.name)


@pages_with("python")
def test_the_python_examples_make_a_level(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    for block in blocks(page, "python"):
        if "sionna" not in block and "extension()" not in block:  # need PyTorch, and a notebook
            exec(block, names)
    assert isinstance(names["level"], engine.Level)


@pages_with("sh")
@pytest.mark.slow
def test_the_commands_succeed(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for line in "".join(blocks(page, "sh")).splitlines():
        assert call_apart(main, shlex.split(line.removeprefix("uv run "))[1:]) == 0, line


def test_the_json_sample_loads(tmp_path):
    (tmp_path / "code.json").write_text(blocks(ROOT / "docs/formats.md", "json")[0])
    assert engine.load_code(tmp_path / "code.json").encode([0, 1]).tolist() == [1, 1, 1, 1]


def test_the_reference_names_the_whole_interface():
    reference = (ROOT / "docs/reference.md").read_text("utf-8")
    assert [name for name in engine.__all__ if name not in reference] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / file if file else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8").lower(), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", one).replace(" ", "-") for one in headings]


def test_the_citation_names_this_version():
    assert re.search(
        rf"^version: \"?{engine.__version__}\b", (ROOT / "CITATION.cff").read_text("utf-8"), re.M
    )
