"""A task whose calls another worker makes meanwhile, on real processes, or another thread."""

import functools
import os
import signal
import threading
import time

import pytest

from motifdask.cluster.choice import open_runner
from motifdask.cluster.runner import WithThread, do_nothing
from motifdask.core.options.cluster import ClusterSettings
from tests.cluster.lab import until


@pytest.fixture(scope="module")
def runner():
    with open_runner(ClusterSettings(workers=2), 1.0, lambda: do_nothing) as runner:
        yield runner


def noted(path):
    with path.open("a") as handle:
        handle.write("called\n")
    return path.name, os.getpid()


def waiting_for_each(folder, dies, delegate):
    numbers = []
    for name in "abc":
        numbers.append(delegate(functools.partial(noted, folder / name)))
        until((folder / name).exists)
        if dies and name == "b" and not (folder / "died").exists():
            (folder / "died").touch()
            os.kill(os.getpid(), signal.SIGKILL)
    return numbers, os.getpid()


def failing(in_call, delegate):
    delegate(functools.partial(divmod, 1, 0 if in_call else 1))
    return divmod(1, 1 if in_call else 0)


def queues(runner):
    return runner._connection._client.run_on_scheduler(
        lambda dask_scheduler: list(dask_scheduler.extensions["queues"].queues)
    )


@pytest.mark.parametrize("dies", [False, True])
def test_each_call_is_made_once_while_the_task_runs(runner, tmp_path, dies):
    counts = []
    (numbers, task), results = runner.delegating(functools.partial(waiting_for_each, tmp_path, dies), counts.append)
    assert (numbers, counts, [name for name, _ in results]) == ([0, 1, 2], [1, 2, 3], list("abc"))
    assert len({os.getpid(), task, results[-1][1]}) == 3
    assert [(tmp_path / name).read_text() for name in "abc"] == ["called\n"] * 3
    until(lambda: not queues(runner))


@pytest.mark.parametrize("in_call", [False, True])
def test_an_error_reaches_the_caller_and_leaves_no_queue(runner, in_call):
    with pytest.raises(ZeroDivisionError):
        runner.delegating(functools.partial(failing, in_call), print)
    until(lambda: not queues(runner))


def test_a_thread_makes_the_calls_while_the_task_runs_and_is_never_far_behind():
    done, counts, behind, begun = [], [], [], threading.Event()

    def call(number):
        assert begun.wait(60)
        time.sleep(0.01)
        done.append(number)
        return number, threading.get_ident()

    def task(delegate):
        for number in range(6):
            assert delegate(functools.partial(call, number)) == number
            behind.append(number + 1 - len(done))
            begun.set()
        return "finished"

    result, results = WithThread().delegating(task, counts.append)
    assert (result, [number for number, _ in results], counts) == ("finished", [*range(6)], [*range(1, 7)])
    assert threading.get_ident() not in {thread for _, thread in results}
    assert behind[0] == 1 <= max(behind) <= 2


@pytest.mark.parametrize("in_call", [False, True])
def test_an_error_reaches_the_caller_and_leaves_no_thread(in_call):
    before = set(threading.enumerate())
    with pytest.raises(ZeroDivisionError):
        WithThread().delegating(functools.partial(failing, in_call), lambda _: None)
    assert set(threading.enumerate()) <= before
