import threading

import numpy as np

import engine


def test_a_short_request_does_not_wait_for_a_long_one_on_the_same_tree():
    tree, has_begun, may_go_on = engine.Tree(engine.bsc(0.11)), threading.Event(), threading.Event()

    def stall(_):
        has_begun.set()
        may_go_on.wait(60)

    long = threading.Thread(target=lambda: tree.level(7, progress=stall))
    long.start()
    has_begun.wait()
    short = tree.level(5)
    assert long.is_alive()
    may_go_on.set()
    long.join()
    for n, level in (5, short), (6, tree.level(6)), (7, tree.level(7)):
        assert np.array_equal(level.capacity, engine.polarize(engine.bsc(0.11), n=n).capacity)
