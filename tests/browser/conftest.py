import os
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect

from benchmarks import harness
from explorer.compiling import compile_everything

PATIENCE_MS = 12_000
expect.set_options(timeout=PATIENCE_MS)

PLOTS = """() => [...(window.Bokeh?.documents ?? [])].flatMap(doc => [...doc.all_models])
    .filter(model => model.type == "Figure" && Bokeh.index.find_one(model) != null)"""


class Visit:
    """A browser tab that records script errors and requests to other hosts."""

    def __init__(self, browser, address, width=1280):
        self.context = browser.new_context(viewport={"width": width, "height": 720})
        self.context.set_default_timeout(PATIENCE_MS)
        self.page, self.faults = self.context.new_page(), []
        self.page.on("pageerror", lambda error: self.faults.append(error.stack))
        self.context.route(lambda url: urlsplit(url).hostname != "localhost", self._refuse)
        self.page.goto(address)

    def _refuse(self, route):
        self.faults.append(f"outside request: {route.request.url}")
        route.abort()

    def wait_for_plot(self, title):
        self.page.wait_for_function(
            f"title => ({PLOTS})().some(plot => plot.title.text.includes(title))", arg=title
        )

    def wait_for_layer(self, name):
        self.page.wait_for_function(f"name => ({self._source})(name)", arg=name)

    def data(self, layer):
        self.wait_for_layer(layer)
        return self.page.evaluate(
            f"""name => Object.fromEntries(Object.entries(({self._source})(name).data)
                .map(([column, values]) => [column, Array.from(values)]))""",
            layer,
        )

    def pixel(self, layer, x, y):
        """Where a point of the plot that holds this layer lies on the page."""
        return self.page.evaluate(
            f"""([name, x, y]) => {{
                const plot = ({PLOTS})().find(p => p.renderers.some(r => r.data_source.name == name))
                const view = Bokeh.index.find_one(plot), box = view.el.getBoundingClientRect()
                return [box.x + view.frame.x_scale.compute(x), box.y + view.frame.y_scale.compute(y)]
            }}""",
            [layer, x, y],
        )

    def choose(self, label, option):
        self.page.locator(f".MuiFormControl-root:has(label:has-text('{label}'))").get_by_role(
            "combobox"
        ).click()
        self.page.get_by_role("option", name=option, exact=True).click()

    def slide(self, label, *keys):
        for key in keys:
            self.page.get_by_role("slider", name=label).press(key)

    def click(self, text):
        self.page.locator("button, a").get_by_text(text, exact=True).first.click()

    def sees(self, text):
        expect(self.page.get_by_text(text).first).to_be_visible()

    def download(self, text):
        with self.page.expect_download() as download:
            self.click(text)
        return download.value.path()

    _source = f"""name => ({PLOTS})().flatMap(plot => plot.renderers)
        .map(drawn => drawn.data_source).find(source => source.name == name)"""


@pytest.fixture(scope="session")
def browser():
    if harness.chromium_path() is None and not os.environ.get("CI"):
        pytest.skip("no Chromium or Chrome on PATH, and CHROMIUM is not set")
    compile_everything()
    with harness.chromium() as browser:
        yield browser


@pytest.fixture(scope="session")
def server(browser, tmp_path_factory):
    port, log = harness.free_port(), tmp_path_factory.mktemp("server") / "log"
    command = f"panel serve app.py --address 127.0.0.1 --port {port}"
    with harness.running(command, port, log, POLAR_EXPLORER_MAX_UPLOAD_MIB="2") as process:
        process.address = f"http://localhost:{port}/app"
        yield process
    assert "Traceback" not in log.read_text(), log.read_text()


@pytest.fixture
def browse(browser):
    """Open an address. Afterwards, no page may have had an error or an outside request."""
    visits = []

    def browse(address, **options):
        visits.append(Visit(browser, address, **options))
        return visits[-1]

    yield browse
    for visit in visits:
        visit.context.close()
    assert [fault for visit in visits for fault in visit.faults] == []


@pytest.fixture
def visit(server, browse):
    return lambda query="", **options: browse(f"{server.address}?{query}", **options)
