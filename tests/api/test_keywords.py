"""The typed keywords follow the declarations, and a type checker sees them."""

import re
import runpy
import subprocess
import sys
from pathlib import Path

import pytest

import motifdask
from motifdask.steps.registry import STEPS

ROOT = Path(__file__).parents[2]
SCRIPT = """\
import polars as pl
import motifdask
found = motifdask.discover({"a": "ACGT"}, min_width=8, strands="forward", workers=1, control=["ACGT"])
sites: pl.LazyFrame = motifdask.open(found).sites
motifdask.scan(pl.DataFrame(), "run", motif=motifdask.open("run").motif().trim(), p_value=1e-5)
motifdask.vote(["a.fa"], "run", finders=["em"], known=motifdask.Motif.read_all("jaspar"))
motifdask.discover("a.fa", min_widht=8)  # wrong
motifdask.discover("a.fa", min_width="wide")  # wrong
motifdask.discover("a.fa", strands="up")  # wrong
motifdask.scan("a.fa", min_width=8)  # wrong
motifdask.select("run", seed=1)  # wrong
motifdask.open("run").sights  # wrong
motifdask.discovery("a.fa")  # wrong
"""


def test_the_generated_files_are_current():
    for path, text in runpy.run_path(str(ROOT / "tools/keywords.py"))["files"]().items():
        assert path.read_text() == text, "run `python tools/keywords.py`"


@pytest.mark.parametrize("name", STEPS)
def test_each_step_is_a_function_with_its_options(name):
    (keywords,) = getattr(motifdask, name).__annotations__["options"].__args__
    assert keywords.__optional_keys__ >= {*STEPS[name].options.declarations(), "client", "report", "workers"}


def test_mypy_catches_the_wrong_calls_and_no_others(tmp_path):
    (tmp_path / "script.py").write_text(SCRIPT)
    call = [sys.executable, "-m", "mypy", "--follow-imports=silent", tmp_path / "script.py"]
    said = subprocess.run(call, cwd=ROOT, capture_output=True, text=True).stdout
    wrong = [str(number) for number, line in enumerate(SCRIPT.splitlines(), 1) if line.endswith("# wrong")]
    assert re.findall(r"script.py:(\d+): error", said) == wrong, said
