"""Subtrees on real worker processes, over loopback."""

import psutil
import pytest
from distributed import Client, LocalCluster

import engine
from explorer.cli import main
from tests.oracles import assert_identical


@pytest.fixture(scope="module")
def client():
    with (
        LocalCluster(
            n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
        ) as cluster,
        Client(cluster) as client,
    ):
        yield client


def test_the_command_line_uses_a_scheduler(client, tmp_path):
    command = ["construct", "--channel", "qsc", "-n", "9", "--csv"]
    assert main([*command, str(tmp_path / "far"), "--scheduler", client.scheduler.address]) == 0
    assert main([*command, str(tmp_path / "near")]) == 0
    assert (tmp_path / "far").read_text() == (tmp_path / "near").read_text()
    assert sum(client.run(lambda dask_worker: dask_worker.state.executed_count).values()) > 0


def test_a_killed_worker_changes_nothing(client):
    victim, killed = next(iter(client.cluster.workers.values())).pid, []

    def kill_midway(share):
        if 0.3 < share < 0.9 and not killed:
            psutil.Process(victim).kill()
            killed.append(share)

    channel = engine.qsc(5, 0.2)
    level = engine.polarize(channel, n=14, mu=48, executor=client, progress=kill_midway)
    assert killed
    assert_identical(level, engine.polarize(channel, n=14, mu=48))
