"""Each kind of INPUT gives the clean file's result."""

import gzip
import textwrap

import polars as pl

import motifdask
from tests.support import planted

WIDTHS = ("--min-width", 8, "--max-width", 16)
RESULT = "SELECT DISTINCT sequence, start, stop, strand, text, score FROM sites ORDER BY sequence, start"
TEXTS = planted()[0]


def test_a_file_with_everything_wrong(command, run, tmp_path):
    bodies = (textwrap.fill(text.lower().replace("t", "u"), 30) for text in TEXTS)
    text = "; é\n>void\n" + "".join(f"> s{k} x\n1 -{body}\n\n" for k, body in enumerate(bodies))
    (tmp_path / "a.txt").write_bytes(gzip.compress(text.replace("\n", "\r").encode("utf-16")))
    result = command("discover", tmp_path / "a.txt", "-o", tmp_path / "run", *WIDTHS)
    assert motifdask.query(tmp_path / "run", RESULT).equals(motifdask.query(run, RESULT))
    assert "20 gaps removed" in result.output
    assert "1 empty record left out" in result.output


def test_standard_input_and_parquet_reach_the_workers(command, run, fasta, tmp_path):
    rows = [(name, f"s{k}", text) for name in "ab" for k, text in enumerate(TEXTS)]
    table = pl.DataFrame(rows, ["dataset", "sequence", "bases"], orient="row")
    table.write_parquet(tmp_path / "t.parquet", row_group_size=7)
    arguments = ("discover", "-", tmp_path / "t.parquet", "-o", tmp_path / "run", "--workers", 2, *WIDTHS)
    assert command(*arguments, input=fasta.read_text()).exit_code == 0
    assert motifdask.table(tmp_path / "run", "motifs")["dataset"].to_list() == ["a", "b", "stdin"]
    assert motifdask.query(tmp_path / "run", RESULT).equals(motifdask.query(run, RESULT))


def test_resume_goes_by_what_came_through_the_pipe(command, fasta, tmp_path):
    arguments = ("discover", "-", "-o", tmp_path / "run", *WIDTHS)
    assert "standard input: the file is empty" in command(*arguments, input="").stderr
    command(*arguments, input=fasta.read_text())
    assert "0 to do" in command(*arguments, input=fasta.read_text()).stderr
    other = command(*arguments, input=fasta.read_text().replace("A", "C"))
    assert (other.exit_code, "has changed" in other.stderr) == (2, True)
