"""Kernels are kept on disk, and work whatever becomes of the files or of numba's private classes."""

import importlib.util
import sys
import threading

import numba
import pytest
from numba.core import caching

from motifdask.kernels import cache, jit


@pytest.fixture
def loads(tmp_path, monkeypatch):
    """Define and call a kernel, as a new process would. Tells whether it came from the disk."""
    source = tmp_path / "doubling.py"
    source.write_text("def double(number):\n    return 2 * number\n")
    spec = importlib.util.spec_from_file_location("doubling", source)
    module = importlib.util.module_from_spec(spec)
    monkeypatch.setitem(sys.modules, "doubling", module)
    spec.loader.exec_module(module)
    monkeypatch.setattr(jit, "cache_folder", lambda _: tmp_path / "cache")

    def call():
        double = jit.kernel(module.double)
        assert double(21) == 42
        return bool(double.stats.cache_hits)

    return call


def test_the_second_use_loads_by_the_quick_way(loads, tmp_path, monkeypatch):
    monkeypatch.delattr(caching.Cache, "load_overload")
    assert [loads(), loads()] == [False, True]
    assert list(tmp_path.glob("cache/*/*.nbi"))


def test_a_kernel_from_the_disk_is_called_rightly_by_another(loads):
    loads()
    double = jit.kernel(sys.modules["doubling"].double)
    assert numba.njit(lambda number: double(number) + 1)(21) == 43
    assert double.stats.cache_hits


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
def test_a_damaged_file_is_replaced(loads, tmp_path, suffix):
    loads()
    next(tmp_path.glob(f"cache/*/*.{suffix}")).write_bytes(b"damaged")
    assert [loads(), loads()] == [False, True]


def test_with_nowhere_to_write_each_use_compiles(loads, monkeypatch):
    def refuse(_):
        raise PermissionError

    monkeypatch.setattr(caching._CacheLocator, "ensure_cache_path", refuse)
    assert [loads(), loads()] == [False, False]


def test_a_numba_whose_private_method_is_gone_still_caches(loads, monkeypatch):
    monkeypatch.setattr(caching.Cache, "load_overload", caching.Cache._load_overload)
    monkeypatch.delattr(caching.Cache, "_load_overload")
    assert [loads(), loads()] == [False, True]


def test_a_numba_that_was_not_tested_compiles_in_its_own_way_and_still_caches(loads, monkeypatch):
    for name in ("pipeline_class", "_nrt", "no_rewrites"):
        monkeypatch.delitem(jit._OPTIONS, name, raising=False)
    assert [loads(), loads()] == [False, True]
    monkeypatch.delattr(numba.core.runtime, "rtsys")
    assert loads()


def test_who_finds_another_compiling_waits_and_then_loads_its_work(loads, tmp_path):
    loads()
    compiled, results = next(tmp_path.glob("cache/*/*.nbi")), []
    compiled.rename(tmp_path / "coming")
    with cache.turn_to_compile(tmp_path / "cache" / "double.lock"):
        (waiting := threading.Thread(target=lambda: results.append(loads()))).start()
        waiting.join(0.5)
        (tmp_path / "coming").rename(compiled)
    waiting.join()
    assert results == [True]


def test_a_numba_that_keeps_its_cache_elsewhere_is_left_alone(monkeypatch):
    monkeypatch.setattr(numba, "njit", lambda **options: lambda function: function)
    assert not hasattr(jit.kernel(lambda: None), "_cache")
