"""The explorer: a sidebar and its tabs, as a page or inside a notebook."""

import pkgutil
from typing import Any

import panel as pn
import panel_material_ui as pmui
from bokeh.themes import Theme
from panel.util import edit_readonly

from explorer.links import apply_query, to_query
from explorer.mends.delivery import deliver_every_update
from explorer.mends.notebook import is_served, sharing_one_script
from explorer.plots.chart import BLUE
from explorer.service import shared_service
from explorer.settings import CORE, Settings
from explorer.tabs import TABS
from explorer.views.layout import SHRINKABLE, share, stack, wrapping
from explorer.views.runner import Runner
from explorer.views.sidebar import Sidebar
from explorer.views.text import paragraphs, text_pane
from explorer.views.view import View

_KEYS = list(TABS)
# All at once: a notebook's browser learns only of the widget classes that exist when it starts.
_VIEWS = {key: pkgutil.resolve_name(tab.view) for key, tab in TABS.items()}
_THEME = {
    "palette": {"primary": {"main": BLUE}},
    "typography": {"button": {"textTransform": "none"}, "fontSize": 14},
    "components": {
        "MuiToolbar": {"defaultProps": {"variant": "dense"}},
        "MuiFormLabel": {"styleOverrides": {"root": {"color": "#333", "flexShrink": 0}}},
        "MuiTooltip": {
            # Clicks reach the buttons beneath, and screen readers still say a button's own name.
            "defaultProps": {"disableInteractive": True, "describeChild": True},
            "styleOverrides": {"tooltip": {"width": "max-content", "fontSize": 14}},
        },
        "MuiToggleButton": {
            "styleOverrides": {
                "root": {"padding": "3px 10px", "color": "#333", "whiteSpace": "nowrap"}
            }
        },
    },
}
# The page restyles plots in small type, except for the parts that the document's theme names.
_KEEP_PLOT_FONTS = Theme(json={"attrs": {part: {} for part in ("Axis", "Legend", "Title")}})
_TOO_LARGE_FOR_A_LINK = "This matrix is too large for a link: hand out its file with the address."


class Explorer(pn.viewable.Viewer):
    """The dashboard. Display it in a notebook, or serve its `page()`.

    Args:
        link: The settings to start from, as in a link: "channel=bec&eps=0.3&n=6".
    """

    def __init__(self, link: str = "") -> None:
        super().__init__()
        if is_served():
            pn.extension("tabulator")
            deliver_every_update()
        self._location = pn.state.location if is_served() else None
        self._settings = settings = Settings()
        query = link.split("?", 1)[-1] or (self._location.search if self._location else "")
        notices = apply_query(settings, query)
        self._notices = text_pane(visible=False)
        self._tell(notices)
        self._runner, self._sidebar = Runner(shared_service()), Sidebar(settings)
        self._views: dict[str, View] = {}
        self._tabs = pmui.Tabs(
            *((tab.title, stack()) for tab in TABS.values()),
            active=_KEYS.index(settings.tab),
            sizing_mode="stretch_width",
            styles=SHRINKABLE,
            theme_config=_THEME,
        )
        self._tabs.param.watch(lambda event: settings.param.update(tab=_KEYS[event.new]), "active")
        self._main = stack(self._notices, self._tabs, self._runner)
        self._visible_view()
        settings.param.watch(self._changed, [name for name in settings.param if name != "name"])
        if is_served():
            self._show_controls(False)
            pn.state.onload(self._begin)
        else:
            self._runner.finish(self._visible_view().refresh)

    def __panel__(self) -> pn.Column:
        sidebar = pmui.Column(self._sidebar, sizing_mode="stretch_width", theme_config=_THEME)
        parts = share(sidebar, width=280), share(self._main, width=520, grow=99)
        return sharing_one_script(wrapping(*parts))

    def page(self) -> pmui.Page:
        """The explorer as a whole web page."""
        if is_served():
            pn.state.curdoc.theme = _KEEP_PLOT_FONTS
        page = pmui.Page(
            title="Polar explorer",
            sidebar=[self._sidebar],
            main=[self._main],
            sidebar_width=310,
            sidebar_open="Mobi" not in pn.state.headers.get("User-Agent", ""),  # it fills a phone
            theme_config=_THEME,
            theme_toggle=False,
            busy_indicator=None,
        )
        # It follows the whole server's state, so each visitor's click would redraw every page.
        with edit_readonly(page):
            page.busy = False
        return page

    def _begin(self) -> None:
        self._show_controls(True)
        self._runner.start(self._visible_view().refresh)

    def _show_controls(self, shown: bool) -> None:
        """Panel drops its answers to anything that is done before the page has loaded."""
        for part in self._sidebar.layout, self._tabs:
            part.styles = part.styles | {"visibility": "visible" if shown else "hidden"}

    def _visible_view(self) -> View:
        tab = self._settings.tab
        if tab not in self._views:
            self._views[tab] = _VIEWS[tab](self._settings, self._runner)
            self._tabs[_KEYS.index(tab)].objects = [self._views[tab].layout]
        self._tabs.active = _KEYS.index(tab)
        return self._views[tab]

    def _changed(self, *events: Any) -> None:
        with pn.io.hold():
            view = self._visible_view()
            query, whole = to_query(self._settings)
            if self._location is not None:
                self._location.search = f"?{query}"
                self._tell([] if whole else [_TOO_LARGE_FOR_A_LINK])
        if {event.name for event in events} & {*CORE, "tab", *view.watches}:
            self._runner.start(view.refresh)

    def _tell(self, notices: list[str]) -> None:
        self._notices.param.update(object=paragraphs(notices, "warning"), visible=bool(notices))
