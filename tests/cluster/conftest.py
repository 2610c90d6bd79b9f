import contextlib

import pytest

import motifdask
from tests.cluster.lab import WIDTHS, Lab
from tests.support import write_datasets


@pytest.fixture(scope="session")
def data(tmp_path_factory):
    """Twenty-four small datasets, d0 to d23. In the order of names, d5 is among the last."""
    return write_datasets(tmp_path_factory.mktemp("data"), 24, length=40)


@pytest.fixture(scope="session")
def undisturbed(data, tmp_path_factory):
    """The run of `data` in one process."""
    run = tmp_path_factory.mktemp("undisturbed")
    motifdask.discover(data, run, workers=1, **WIDTHS)
    return run


@pytest.fixture
def lab(tmp_path, undisturbed):
    """It comes after `undisturbed`, which compiles the kernels for its workers."""
    with contextlib.closing(Lab(tmp_path)) as lab:
        yield lab
