"""Several large datasets at once on many workers, and deciding again on the workers."""

import contextlib
import pickle
import threading

import pytest

import motifdask
from motifdask.cluster import launch, resources
from motifdask.cluster.runner import InProcess
from motifdask.core.errors import ClusterError
from motifdask.engine import dispatch, execute, select, spread
from motifdask.methods.search.findings import Widths
from motifdask.methods.search.state import State
from motifdask.steps.discover.step import Discover
from tests.support import assert_same_tables, write_datasets

WIDTHS = {"min_width": 11, "max_width": 13, "motifs": 1, "report": False}


class Wide:
    """Claims 64 workers, and passes tasks through pickle as a cluster would."""

    workers = 64

    def __init__(self):
        self.batches = 0

    def map(self, function, items):
        return list(self.run(function, items))

    def run(self, function, batches, idle=None):
        for batch in batches:
            self.batches += 1
            yield pickle.loads(pickle.dumps(function))(pickle.loads(pickle.dumps(batch)))

    def delegating(self, function, counted):
        return InProcess().delegating(pickle.loads(pickle.dumps(function)), counted)


@pytest.fixture
def sets(tmp_path):
    folder = write_datasets(tmp_path / "sets", 6, length=40)
    motifdask.discover(folder, tmp_path / "plain", workers=1, **WIDTHS)
    return folder


@pytest.fixture
def wide(sets, monkeypatch):
    runner = Wide()
    monkeypatch.setattr(Discover, "is_serial", False)  # It stands for a step whose fits keep many workers busy.
    for module in (execute, select):
        monkeypatch.setattr(module, "open_runner", lambda *_: contextlib.nullcontext(runner))
    return runner


@pytest.mark.parametrize(
    ("seconds", "workers", "chosen"),
    [
        ([9.0], 1, []),
        ([0.1], 2, [0]),
        ([50.0] * 6, 64, [0, 1, 2, 3, 4, 5]),
        ([50.0] * 6, 2, []),
        ([50.0] * 40, 640, []),  # Spreading some would not end the job sooner.
        ([1.0] * 500 + [60.0, 90.0], 64, [501, 500]),
        ([1.0] * 500 + [60.0, 90.0], 2, []),
    ],
)
def test_which_datasets_are_spread(seconds, workers, chosen):
    assert spread.worth_spreading(seconds, workers) == chosen


def test_six_datasets_are_driven_at_once_and_give_the_same_tables(sets, wide, tmp_path, monkeypatch):
    meeting, fit = threading.Barrier(6, timeout=60), Discover.fit

    def fit_together(self, work):
        assert work.runner is wide
        meeting.wait()
        return fit(self, work)

    monkeypatch.setattr(Discover, "fit", fit_together)
    motifdask.discover(sets, tmp_path / "wide", **WIDTHS)
    assert_same_tables(tmp_path / "plain", tmp_path / "wide")


def test_only_one_search_is_spread(sets, wide, tmp_path, monkeypatch):
    runners, fit = [], Discover.fit
    monkeypatch.setattr(Discover, "is_serial", True)
    monkeypatch.setattr(Discover, "fit", lambda self, work: runners.append(work.runner) or fit(self, work))
    motifdask.discover(sets, tmp_path / "wide", **WIDTHS)
    assert (len(runners), runners.count(wide)) == (6, 1)
    assert_same_tables(tmp_path / "plain", tmp_path / "wide")


def test_the_client_of_one_dataset_neither_searches_nor_scores(sets, tmp_path, monkeypatch):
    first, control = sorted(sets.glob("*.fa"))[:2]
    control.write_text(">only\nACGTTGCAGGATCCATTAGC\n")
    options = WIDTHS | {"control": control, "motifs": 2}
    motifdask.discover(first, tmp_path / "alone", workers=1, **options)
    assert "the control has only" in motifdask.table(tmp_path / "alone", "datasets")["notes"].item()
    monkeypatch.delattr(State, "__init__")
    motifdask.discover(first, tmp_path / "spread", workers=2, **options)
    assert_same_tables(tmp_path / "alone", tmp_path / "spread")


@pytest.mark.parametrize(("count", "starts_workers"), [(1, False), (2, True)])
def test_a_lone_search_starts_no_workers_unasked(sets, tmp_path, monkeypatch, count, starts_workers):
    started = []
    monkeypatch.setattr(Discover, "seconds", lambda *_: 1000.0)
    monkeypatch.setattr(resources, "most_workers", lambda: 8)
    monkeypatch.setattr(launch, "open_dask", lambda *_: started.append(True) or contextlib.nullcontext(Wide()))
    motifdask.discover(sorted(sets.glob("*.fa"))[:count], tmp_path / "run", **WIDTHS)
    assert bool(started) == starts_workers


@pytest.mark.parametrize(("cores", "workers", "has_thread"), [(2, None, True), (1, None, False), (2, 1, False)])
def test_a_lone_search_gives_the_same_tables_with_a_second_thread(
    sets, tmp_path, monkeypatch, cores, workers, has_thread
):
    first, options, threads, scored = min(sets.glob("*.fa")), WIDTHS | {"motifs": 3}, set(), Widths.scored
    motifdask.discover(first, tmp_path / "alone", workers=1, **options)
    monkeypatch.setattr(Discover, "seconds", lambda *_: 1000.0)
    monkeypatch.setattr(resources, "cores", lambda: cores)
    monkeypatch.setattr(Widths, "scored", lambda *given: threads.add(threading.get_ident()) or scored(*given))
    motifdask.discover(first, tmp_path / "run", workers=workers, **options)
    assert len(threads) == 1 + has_thread
    assert_same_tables(tmp_path / "alone", tmp_path / "run")


def test_datasets_too_large_to_share_the_client_take_turns(sets, wide, tmp_path, monkeypatch):
    alone, fit = threading.Lock(), Discover.fit

    def fit_alone(self, work):
        assert alone.acquire(blocking=False)
        rows = fit(self, work)
        alone.release()
        return rows

    monkeypatch.setattr(spread, "_BASES_AT_ONCE", 1)
    monkeypatch.setattr(Discover, "fit", fit_alone)
    motifdask.discover(sets, tmp_path / "wide", **WIDTHS)
    assert_same_tables(tmp_path / "plain", tmp_path / "wide")


def test_a_fault_of_the_cluster_in_a_driver_ends_the_run(sets, wide, tmp_path, monkeypatch):
    def fail(self, work):
        raise ClusterError("the scheduler is gone")

    monkeypatch.setattr(Discover, "fit", fail)
    with pytest.raises(ClusterError, match="the scheduler is gone"):
        motifdask.discover(sets, tmp_path / "wide", **WIDTHS)


def test_progress_moves_within_a_dataset_and_adds_up(sets, tmp_path, monkeypatch):
    steps = []

    def fit(self, work):
        for share in (0.25, 0.1, 0.7):
            work.progress(share)
        raise ValueError

    monkeypatch.setattr(Discover, "fit", fit)
    monkeypatch.setattr(dispatch, "progress", lambda *_: contextlib.nullcontext(steps.append))
    motifdask.discover(sets, tmp_path / "run", workers=1, **WIDTHS)
    assert steps[:4] == pytest.approx([0.25, 0, 0.45, 0.3], abs=0.001)
    assert sum(steps) == 6


def test_deciding_again_is_cut_into_tasks_and_equals_a_fresh_run(sets, wide, tmp_path, monkeypatch):
    monkeypatch.setattr(Discover, "seconds_to_decide", lambda *_: 10.0)
    monkeypatch.setattr(wide, "map", lambda function, items: list(map(function, items)))
    motifdask.select(tmp_path / "plain", select="bic", report=False)
    assert wide.batches == 6
    motifdask.discover(sets, tmp_path / "fresh", select="bic", **WIDTHS)
    assert_same_tables(tmp_path / "plain", tmp_path / "fresh")


def test_select_takes_workers(sets, tmp_path, command):
    motifdask.discover(sets, tmp_path / "fresh", select="bic", workers=1, **WIDTHS)
    assert command("select", tmp_path / "plain", "--select", "bic", "--workers", 2, "--no-report").exit_code == 0
    assert_same_tables(tmp_path / "plain", tmp_path / "fresh")


def test_a_run_with_an_earlier_default_is_resumed_with_it(sets, tmp_path, monkeypatch):
    monkeypatch.setattr(Discover, "earlier_defaults", {"max_width": 13})
    motifdask.discover(sets, tmp_path / "plain", min_width=11, motifs=1, report=False)
    assert motifdask.table(tmp_path / "plain", "parameters")["max_width"].to_list() == [13]
