"""`query`, and how data reaches standard output or a file."""

import csv
import io
import json
import os
import subprocess
import sys

import polars as pl
import pytest

from motifdask.cli.output import render
from motifdask.store.reader import Reader


def test_without_sql_every_table_is_listed(command, run):
    listing = command("query", run).stdout
    assert "sites (20 rows): params, dataset, rank, sequence" in listing
    assert all(name in listing for name in Reader.names())
    columns = json.loads(command("query", run, "--format", "json").stdout)
    assert {"table": "sites", "column": "stop", "type": "Int64"} in columns
    assert command("query", run, "SHOW TABLES", "--format", "tsv").stdout.split()[1:] == Reader.names()
    assert "message" in command("query", run, "DESCRIBE failures").stdout
    assert command("query", run, "motifs").stdout == command("query", run, "SELECT * FROM motifs").stdout


@pytest.mark.parametrize(
    ("sql", "cause"),
    [
        ("SELECT wdth FROM motifs", "no column 'wdth'. Did you mean 'width'?"),
        ("SELECT * FROM motif", "no table 'motif'. Did you mean 'motifs'?"),
        ("SELECT start, end FROM sites", "called `stop`"),
        ('SELECT * FROM sites WHERE sequence = "s1"', "single quotes"),
        ("SELECT * FROM read_csv('/no/such/file')", "No such file"),
        ("SELEC 1", "parser error"),
        (" ", "empty"),
    ],
)
def test_wrong_sql_gets_the_cause_and_the_columns_and_spares_the_file(command, run, tmp_path, sql, cause):
    (tmp_path / "out.tsv").write_text("precious")
    result = command("query", run, sql, "-o", tmp_path / "out.tsv")
    assert (result.exit_code, (tmp_path / "out.tsv").read_text()) == (2, "precious")
    assert cause in result.stderr.partition("\n")[0]
    assert "params, dataset, rank" in result.stderr


def test_a_query_changes_nothing(command, run):
    assert "only reads" in command("query", run, "DELETE FROM sites").stderr


def test_only_csv_alters_what_a_spreadsheet_would_run():
    formulas, harmless = ["=1+1", "+A1", "-2+3", "@SUM(A1)", "\t=1", " =1"], ["+", "-", "-1.5", "a=b", "it's"]
    frame = pl.DataFrame({"=name": formulas + harmless, "'=name": -1})
    header, *rows = csv.reader(io.StringIO(render(frame, "csv")))
    assert header == ["'=name", "'=name"]
    assert rows == [[f"'{text}", "-1"] for text in formulas] + [[text, "-1"] for text in harmless]
    assert pl.read_csv(render(frame, "tsv").encode(), separator="\t").rows() == frame.rows()


@pytest.mark.parametrize("form", ["table", "tsv", "csv", "json"])
def test_every_type_can_be_shown(command, run, form):
    sql = "SELECT *, 'a'::bytea AS b, INTERVAL '1 day' AS d, NULL AS n FROM motifs"
    assert "promoters_1" in command("query", run, sql, "--format", form).stdout
    assert command("query", run, f"{sql} WHERE rank = 9", "--format", form).exit_code == 0


def test_a_write_that_fails_midway_spares_the_file(command, run, tmp_path, monkeypatch):
    (tmp_path / "out.csv").write_text("precious")

    def fail(*_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "replace", fail)
    result = command("query", run, "sites", "-o", tmp_path / "out.csv")
    assert (result.exit_code, "no space left" in result.stderr) == (2, True)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["precious"]


def test_links_modes_and_devices_are_respected(command, run, tmp_path):
    (real := tmp_path / "real").touch(0o600)
    (link := tmp_path / "link.parquet").symlink_to(real)
    command("query", run, "sites", "-o", link)
    assert (link.is_symlink(), real.stat().st_mode & 0o777, len(pl.read_parquet(real))) == (True, 0o600, 20)
    os.mkfifo(pipe := tmp_path / "pipe")
    reader = os.open(pipe, os.O_RDONLY | os.O_NONBLOCK)
    command("query", run, "SELECT width FROM motifs", "--format", "tsv", "-o", pipe)
    assert os.read(reader, 100) == b"width\n12\n"
    os.close(reader)
    assert "no such folder" in command("query", run, "sites", "-o", tmp_path / "a" / "b").stderr
    assert "is a directory" in command("query", run, "sites", "-o", tmp_path).stderr


def test_a_closed_pipe_ends_quietly(run):
    reading, writing = os.pipe()
    os.close(reading)
    arguments = [sys.executable, "-m", "motifdask", "query", run, "sites"]
    result = subprocess.run(arguments, stdout=writing, stderr=subprocess.PIPE, check=False)
    os.close(writing)
    assert (result.returncode, result.stderr) == (141, b"")
