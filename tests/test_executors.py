import json
import multiprocessing
import os
import threading
import time
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import psutil
import pytest
from distributed import Client, LocalCluster, get_task_stream
from scipy import stats

import relnet as rn
from relnet.cli.main import main
from tests.networks import bridge, grid, plate

SAMPLED = {"method": "monte_carlo", "seed": 1}


@pytest.fixture(scope="module")
def client():
    settings = {"n_workers": 2, "threads_per_worker": 1, "dashboard_address": None}
    with (
        LocalCluster(host="127.0.0.1", processes=True, **settings) as cluster,
        Client(cluster) as client,
    ):
        yield client


@pytest.fixture(scope="module")
def processes():
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        yield pool


@pytest.fixture
def threads():
    with ThreadPoolExecutor(3) as pool:
        yield pool


def analyses(**how):
    sweep, prior = {"p": np.linspace(0.5, 1, 300)}, {"p": stats.beta(9, 1)}
    designs = {"small": grid(4), "large": grid(5), "bridge": bridge()}
    yield rn.evaluate(grid(6), samples=3_000_001, **SAMPLED, **how).to_dict()
    yield rn.evaluate(grid(6), rtol=0.01, **SAMPLED, **how).to_dict()
    yield rn.evaluate(
        plate(4, 6, 0.01), method="rare_event", samples=20_000, seed=1, **how
    ).to_dict()
    yield rn.evaluate(grid(4, "p"), values=sweep, **how).to_dict()
    yield rn.compare(designs, **how).to_dict()
    yield rn.compare(designs, samples=10**5, **SAMPLED, **how).to_dict()
    yield rn.importance(bridge(), samples=10**5, **SAMPLED, **how).birnbaum
    yield rn.lifetime(bridge(rn.Exponential(rate=1)), samples=2000, **SAMPLED, **how).mttf()
    yield rn.uncertainty(bridge("p"), None, prior, draws=500, seed=1, **how).to_dict()
    yield rn.uncertainty(
        bridge("p"), None, prior, draws=20, samples=5000, **SAMPLED, **how
    ).to_dict()


@pytest.mark.parametrize("kind", ["threads", "processes", "client"])
def test_every_result_is_the_same_bit_for_bit_on_an_executor(kind, request):
    assert list(analyses(executor=request.getfixturevalue(kind))) == list(analyses())


def test_the_network_goes_to_each_process_about_once(processes, monkeypatch):
    with_network, submit = [], processes.submit

    def counting(function, key, payload, chunk):
        with_network.append(payload is not None)
        return submit(function, key, payload, chunk)

    monkeypatch.setattr(processes, "submit", counting)
    rn.evaluate(grid(20), samples=6_000_000, executor=processes, **SAMPLED)
    assert len(with_network) > 40
    assert 2 <= sum(with_network) <= 6


def test_killing_a_worker_mid_run_leaves_the_answer_unchanged(client):
    net, arguments = grid(20), {"samples": 8 * 10**6, **SAMPLED}
    victim = psutil.Process(next(iter(client.run(os.getpid).values())))
    idle, finished, killed_in_time = victim.cpu_times().user, threading.Event(), []

    def kill_once_busy():
        while victim.cpu_times().user < idle + 0.2 and not finished.is_set():
            time.sleep(0.01)
        victim.kill()
        killed_in_time.append(not finished.is_set())

    killer = threading.Thread(target=kill_once_busy)
    killer.start()
    try:
        result = rn.evaluate(net, executor=client, **arguments)
    finally:
        finished.set()
        killer.join()
    assert killed_in_time == [True]
    assert result == rn.evaluate(net, **arguments)


def test_the_command_runs_on_a_scheduler(client, tmp_path, capsys):
    rn.save(bridge(), tmp_path / "bridge.toml")
    line = ["evaluate", str(tmp_path / "bridge.toml"), "--json", "--method=monte_carlo", "--seed=1"]
    with get_task_stream(client) as stream:
        assert main([*line, "--scheduler", client.scheduler.address]) == 0
    assert stream.data
    assert json.loads(capsys.readouterr().out) == rn.evaluate(bridge(), **SAMPLED).to_dict()
    assert main([*line, "--scheduler", "nonsense://127.0.0.1"]) == 2
    assert "Cannot reach a Dask scheduler" in capsys.readouterr().err


def test_errors_come_back_from_workers_with_their_remedy(processes):
    with pytest.raises(rn.TooLargeError, match="does not reduce.*method='exact'"):
        rn.evaluate(bridge(), method="reduction", executor=processes)
    with pytest.raises(rn.ModelError, match="cannot be sent"):
        rn.lifetime(bridge(rn.HazardFunction(lambda t: 1 + t)), executor=processes, **SAMPLED)
    with pytest.raises(rn.ModelError, match="Dask Client"):
        rn.evaluate(bridge(), executor=4)


def test_an_executor_that_never_answers_is_given_up_after_the_time_limit(monkeypatch):
    class Stalled(Executor):
        def submit(self, *_):
            return Future()

    monkeypatch.setattr("relnet.engines.remote._SECONDS_TO_START", 0)
    with pytest.raises(rn.RelnetError, match="gave no result"):
        rn.evaluate(bridge(), time_limit=0.05, executor=Stalled(), **SAMPLED)


def test_a_closed_client_is_named(client):
    closed = Client(client.scheduler.address, set_as_default=False)
    closed.close()
    with pytest.raises(rn.ModelError, match="closed"):
        rn.evaluate(bridge(), executor=closed, **SAMPLED)
