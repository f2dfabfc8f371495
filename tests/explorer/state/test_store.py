"""What the views hear of a change."""

import numpy as np

import engine
from explorer.state.choices import go_back_to
from explorer.state.settings import FIELDS, Settings
from explorer.state.store import Store
from tests.explorer.helpers import settings_of


def test_a_watcher_hears_once_of_a_change_and_all_that_follows():
    store, heard = Store(Settings()), []
    store.watch(heard.append, ["n"])
    for changes in {"length": 100}, {"n": 7}, {"rate": 0.5}:
        store.update(changes)
    assert heard == [{"length", "n"}]


def test_the_same_matrix_with_new_labels_is_a_change():
    store, heard = Store(Settings()), []
    store.watch(heard.append, FIELDS)
    for labels in ["a", "b"], ["c", "d"]:
        store.update({"own_channel": engine.Channel(np.eye(2), input_labels=labels)})
    assert heard == [{"own_channel"}] * 2


def test_going_back_from_a_lesson_shows_the_earlier_address():
    store, earlier = Store(settings_of("q=5&tab=lessons")), settings_of("channel=bsc&n=3&step=2")
    store.update(go_back_to(earlier))
    assert store.settings.values() == earlier.values()
