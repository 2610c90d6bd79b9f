"""Packing, the search for the item that kills workers, and taking turns to compile."""

import contextlib
import fcntl
from collections import deque
from types import SimpleNamespace

import distributed
import pytest
from hypothesis import given
from hypothesis import strategies as st

from motifdask.cluster.dask import DaskRunner
from motifdask.cluster.runner import Lost, WorkerKilledError, pack
from motifdask.engine import warmup


class OneWorker:
    """A connection to a worker that loses all its tasks when it meets one of the `killers`."""

    threads, backlog = 2, False

    def __init__(self, killers):
        self.killers, self.sent, self.answers, self.count, self.most = killers, deque(), deque(), 0, 0

    def send(self, function, batch):
        self.count += 1
        self.sent.append((self.count, function, batch))
        self.most = max(self.most, len(self.sent))
        return self.count

    def receive(self):
        if not self.answers and self.killers & set(self.sent[0][2]):
            self.answers += [(key, None, distributed.KilledWorker(key, None, 0)) for key, *_ in self.sent]
            self.sent.clear()
        if self.answers:
            return self.answers.popleft()
        key, function, batch = self.sent.popleft()
        return key, function(batch), None


@given(st.lists(st.floats(0.001, 3), min_size=1, max_size=200), st.sets(st.integers(0, 199), max_size=5))
def test_each_item_is_done_once_and_only_killers_are_lost(seconds, killers):
    items, connection = range(len(seconds)), OneWorker(killers)
    runner = DaskRunner(connection, expected=2, trials=2)
    results = list(runner.run(list, pack(items, seconds, runner)))
    assert sorted(one.item for one in results if isinstance(one, Lost)) == sorted(killers & set(items))
    done = [item for one in results if not isinstance(one, Lost) for item in one]
    assert sorted(done) == sorted(set(items) - killers)
    assert connection.most <= 2 * connection.threads


def test_map_keeps_the_order_or_names_a_killing():
    assert DaskRunner(OneWorker(set()), 2, 1).map(str.upper, "abcdefg") == list("ABCDEFG")
    with pytest.raises(WorkerKilledError):
        DaskRunner(OneWorker({(1, "b")}), 2, 1).map(str.upper, "abc")


def test_tasks_grow_with_the_cluster():
    sizes = [len(next(pack(range(99_999), [0.5] * 99_999, SimpleNamespace(workers=n)))) for n in (2, 50, 500)]
    assert sizes == [4, 4, 40]


def test_only_the_first_worker_holds_the_others_up(tmp_path, monkeypatch):
    monkeypatch.setattr(warmup, "cache_folder", lambda _: tmp_path)
    monkeypatch.setattr(warmup, "is_compiled", lambda _: False)
    free = []
    for _worker in range(2):
        monkeypatch.setattr(warmup, "_warm", set())
        with warmup.first_use("em"), open(tmp_path / "compiling") as other:
            free.append(False)
            with contextlib.suppress(BlockingIOError):
                fcntl.flock(other, fcntl.LOCK_EX | fcntl.LOCK_NB)
                free[-1] = True
    assert free == [False, True]
