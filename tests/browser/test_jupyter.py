"""The explorer inside JupyterLab, with no internet."""

import secrets
import shutil

import pytest
from playwright.sync_api import expect

import engine
from benchmarks import harness


@pytest.fixture
def tour(browser, tmp_path):
    """The address of the first notebook, in a JupyterLab with settings of its own."""
    shutil.copy(harness.ROOT / "notebooks/1-tour.ipynb", tmp_path)
    settings = tmp_path / "settings/@jupyterlab/notebook-extension/tracker.jupyterlab-settings"
    settings.parent.mkdir(parents=True)
    settings.write_text('{"windowingMode": "none"}')  # draw the cells below the fold too
    port, token = harness.free_port(), secrets.token_hex()
    command = (
        f"jupyterlab --no-browser --allow-root --ip 127.0.0.1 --port {port} --expose-app-in-browser"
        f" --LabApp.news_url=None --LabApp.extension_manager=readonly"
        f" --LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate"
    )
    with harness.running(
        command,
        port,
        tmp_path / "log",
        folder=tmp_path,
        JUPYTER_TOKEN=token,
        JUPYTERLAB_SETTINGS_DIR=str(tmp_path / "settings"),
        JUPYTERLAB_WORKSPACES_DIR=str(tmp_path / "workspaces"),
    ):
        yield f"http://localhost:{port}/lab/tree/1-tour.ipynb?token={token}"


def test_the_explorer_answers_a_widget(tour, browse):
    tab, complaints = browse(tour), []
    tab.page.on("console", lambda message: complaints.append(message.text))
    tab.sees("| Idle")
    tab.page.evaluate("window.jupyterapp.commands.execute('notebook:run-all-cells')")
    tab.sees("Time taken")
    tab.slide("Steps n", "ArrowLeft")
    tab.wait_for_plot("qSC(4, 0.15), Arıkan, n = 9")
    curve = tab.data("Subchannels", plot="n = 9")["y"]
    assert curve == sorted(engine.polarize(engine.qsc(4, 0.15), n=9).capacity)
    tab.slide("Inputs q", "ArrowRight", "ArrowRight")
    tab.sees("q = 6 is not a prime power")
    tab.slide("Inputs q", "ArrowRight")
    tab.wait_for_plot("qSC(7, 0.15)")
    for title, layer in ("Compare kernels", "I(W)"), ("Tree", "Belief in each input"):
        tab.page.get_by_role("tab", name=title).click()
        tab.wait_for_layer(layer)
    tab.page.get_by_role("tab", name="Channel").click()
    tab.wait_for_plot("W(y | x)")
    box = tab.page.get_by_label("Paste a matrix").first
    box.click()
    tab.page.keyboard.type("1 0\n0 1")
    expect(box).to_have_value("1 0\n0 1")  # JupyterLab would take Enter for itself
    tab.page.get_by_role("tab", name="Circuit").click()
    tab.page.get_by_role("button", name="Input u15 = 0").click()
    expect(tab.page.get_by_role("button", name="Input u15 = 1")).to_be_visible()
    assert [line for line in complaints if "Python failed" in line] == []
