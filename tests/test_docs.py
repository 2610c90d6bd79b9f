"""The examples of the manual run, and its references match the code."""

import re
import runpy
import shlex
import subprocess
import sys
from pathlib import Path

import click
import pytest

import motifdask
from motifdask.cli.main import cli

ROOT = Path(__file__).parents[1]
DOCS = ROOT / "docs"
PAGES = [ROOT / "README.md", *sorted(DOCS.glob("*.md"))]
COMMANDS = cli.list_commands(None)


def blocks(page):
    return re.findall(r"^```(\w+)\n(.*?)^```", (DOCS / page).read_text(), re.S | re.M)


def test_the_references_match_the_code():
    for path, text in runpy.run_path(str(DOCS / "reference.py"))["pages"]().items():
        assert path.read_text() == text, "run `python docs/reference.py`"


def test_the_tutorial_and_the_cookbook_run(command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for language, text in blocks("tutorial.md"):
        if language == "toml":
            Path("job.toml").write_text(text)
        elif language == "python":
            exec(text, {})
        # tests/cluster pays for starting workers.
        for line in text.replace("--workers 2", "--workers 1").splitlines() if language == "sh" else ():
            program, *words = shlex.split(line, comments=True)
            if program == "motifdask":
                result = command(*words)
                assert result.exit_code == 0, f"{line}\n{result.output}"
            else:
                subprocess.run(line, shell=True, check=True)
    assert re.search("CCAC[AG]CCC|GGG[CT]GTGG", motifdask.motifs("run")[0].consensus)
    assert all(Path(run, "report.html").exists() for run in ("run", "voted", "refined", "hits", "sweep"))
    for _, text in blocks("cookbook.md"):
        run, _, sql = text.removeprefix("-- ").partition("\n")
        assert len(motifdask.query(run, sql)) or re.search("failures|NOT significant", sql), sql


def test_the_api_example_runs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    exec(blocks("api.md")[0][1], names := {})
    assert names["per_strand"]["sites"].sum() == len(names["sites"]) > 0


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_commands_have_the_options_that_a_page_gives_them(page):
    for name, rest in re.findall(rf"motifdask ({'|'.join(COMMANDS)}) ([^`#|\n]*)", page.read_text()):
        options = cli.get_command(None, name).get_params(click.Context(cli))
        known = {flag for option in options for flag in (*option.opts, *option.secondary_opts)}
        assert set(re.findall(r"(?<!\S)--[a-z][\w-]*", rest)) <= known | {"--help"}, f"{name} {rest}"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!\w+:)([^)#]+)", page.read_text())
    assert [target for target in targets if not (page.parent / target).exists()] == []


@pytest.mark.parametrize("name", COMMANDS)
def test_help_has_an_example(command, name):
    assert re.search(rf"Examples?:\n +motifdask {name} ", command(name, "--help").stdout)


def test_help_loads_no_heavy_library():
    script = f"""
import sys
from motifdask.cli.main import cli
for words in [[], *([name] for name in {COMMANDS})]:
    cli([*words, "--help"], standalone_mode=False)
sys.exit(" ".join({{"numpy", "polars", "fsspec", "dask", "rich"}} & set(sys.modules)) or 0)
"""
    result = subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
