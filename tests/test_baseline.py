"""A race means nothing unless the baseline computes the same thing."""

import pytest

import engine
from benchmarks import baseline
from tests.oracles import random_matrix


@pytest.mark.parametrize("kernel", ["arikan", "sasoglu"])
def test_it_is_exact_with_room_and_a_lower_bound_without(kernel, monkeypatch):
    for name, function in vars(baseline).copy().items():
        if hasattr(function, "py_func"):  # compiling would take far longer than running
            monkeypatch.setattr(baseline, name, function.py_func)
    channel = engine.Channel(random_matrix(0, 4, 3))
    exact = engine.polarize(channel, kernel, 2, method="exact").capacity
    assert baseline.capacities(channel, kernel, 2, 36) == pytest.approx(exact)
    losses = exact - baseline.capacities(channel, kernel, 2, 8)
    assert losses.min() > -1e-12
    assert 0 < losses.mean() < exact.mean() / 2
