"""What the tabs have in common."""

from typing import Any, ClassVar

import panel as pn
import panel_material_ui as pmui

from explorer.settings import Settings
from explorer.views.runner import Runner


class View(pn.viewable.Viewer):
    """A tab. It is built when first shown, and refreshed only while it is visible."""

    watches: ClassVar[tuple[str, ...]] = ()  # besides the sidebar's settings
    layout: Any

    def __init__(self, settings: Settings, runner: Runner) -> None:
        super().__init__()
        self.settings, self.runner = settings, runner
        self._tab = settings.tab

    @property
    def is_shown(self) -> bool:
        return bool(self.settings.tab == self._tab)

    def __panel__(self) -> Any:
        return self.layout

    def control(self, kind: Any, name: str, **options: Any) -> Any:
        return control(kind, self.settings, name, **options)

    def choice(self, name: str) -> pmui.Tooltip:
        return explained(self.control(pmui.RadioButtonGroup, name, label=""))

    async def refresh(self) -> None:
        raise NotImplementedError


def explained(buttons: pmui.RadioButtonGroup) -> pmui.Tooltip:
    """A group of buttons shows its description only beside a label, which there is no room for."""
    buttons.param.update(margin=0, sx={"flexWrap": "wrap", "& button": {"width": "auto"}})
    return pmui.Tooltip(buttons, title=buttons.description, describe_child=True, placement="top")


def control(kind: Any, settings: Settings, name: str, **options: Any) -> Any:
    """A widget that is bound to a setting, and explains it."""
    parameter = settings.param[name]
    return kind.from_param(parameter, **{"description": parameter.doc, "size": "small"} | options)
