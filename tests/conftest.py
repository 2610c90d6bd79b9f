import pytest
from click.testing import CliRunner
from hypothesis import settings

import motifdask
from motifdask.cli.main import cli
from tests.support import planted, write_fasta

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")


@pytest.fixture
def command():
    """Run the command line in this process. An exception other than an exit fails the test."""
    return lambda *args, **more: CliRunner().invoke(cli, list(map(str, args)), catch_exceptions=False, **more)


@pytest.fixture
def fasta(tmp_path):
    return write_fasta(tmp_path / "promoters.fa", planted()[0])


@pytest.fixture(scope="session")
def run(tmp_path_factory):
    """A finished run of `discover` on `planted()`, to read and not to change."""
    folder = tmp_path_factory.mktemp("shared-run")
    motifdask.discover(write_fasta(folder / "promoters.fa", planted()[0]), folder / "run", min_width=8, max_width=16)
    return folder / "run"


def pytest_make_parametrize_id(val, argname):
    """Keep bytes out of test names: gzip's hold the time, and all workers must collect the same names."""
    return argname if isinstance(val, bytes) else None
