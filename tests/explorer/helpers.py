"""Settings for a test, from values or from a link."""

from explorer.state.links.reading import open_link
from explorer.state.normalising import normalised
from explorer.state.settings import Settings


def changed(settings, **changes):
    return normalised(settings, changes)


def settings_with(**values):
    return normalised(Settings(), values)


def settings_of(link):
    settings, notices = open_link(link)
    assert notices == []
    return settings
