"""The one thing that changes for a visitor: which settings are the current ones."""

from collections.abc import Callable, Iterable

from explorer.state.lessons import following_lessons
from explorer.state.settings import Changes, Settings, differences

# It is given the names of all the settings that have changed.
Watcher = Callable[[set[str]], object]


class Store:
    """Holds a visitor's current settings, and tells the views when they are replaced."""

    def __init__(self, settings: Settings) -> None:
        self._settings = following_lessons(settings, {})
        self._watchers: list[tuple[Watcher, frozenset[str]]] = []

    @property
    def settings(self) -> Settings:
        return self._settings

    def watch(self, watcher: Watcher, names: Iterable[str]) -> None:
        """Call `watcher` once after each update that changes any of these settings."""
        self._watchers.append((watcher, frozenset(names)))

    def update(self, changes: Changes) -> None:
        old, self._settings = self._settings, following_lessons(self._settings, changes)
        changed = differences(old, self._settings)
        for watcher, names in tuple(self._watchers):  # a watcher may build a view, which adds more
            if names & changed:
                watcher(changed)
