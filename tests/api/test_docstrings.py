"""Each public name documents its parameters, and its examples run."""

import doctest
import inspect
import re
import shutil

import pytest

import motifdask
from tests.support import planted

PUBLIC = {name: getattr(motifdask, name) for name in dir(motifdask) if not name.startswith("_")}
NAMES = [name for name, one in PUBLIC.items() if not (inspect.isclass(one) and issubclass(one, Exception))]


@pytest.mark.parametrize("name", NAMES)
def test_parameters_are_described(name):
    described = re.findall(r"^    \**(\w+): ", inspect.getdoc(PUBLIC[name]), re.M)
    assert described == list(inspect.signature(PUBLIC[name]).parameters)


@pytest.mark.parametrize("name", sorted({*NAMES} - {"Comparison"}))
def test_examples_run(name, run, fasta, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copytree(run, "run")
    texts, truth = planted()
    rows = [("dataset", "sequence", "start", "stop", "strand"), *(("promoters", *site) for site in truth)]
    (tmp_path / "truth.tsv").write_text("".join("\t".join(map(str, row)) + "\n" for row in rows))
    (tmp_path / "job.toml").write_text(f'inputs = ["{fasta.name}"]\noutput = "new"\n[[steps]]\nstep = "discover"\n')
    names = {"motifdask": motifdask, "sequences": {f"s{k}": text for k, text in enumerate(texts)}}
    test = doctest.DocTestParser().get_doctest(PUBLIC[name].__doc__, names, name, None, 0)
    failed, attempted = doctest.DocTestRunner().run(test)
    assert attempted
    assert not failed


def test_a_star_import_leaves_pythons_open_alone():
    exec("from motifdask import *", names := {})
    assert "Run" in names
    assert "open" not in names
