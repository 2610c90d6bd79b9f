import gzip
import logging
import os
import pickle
import threading

import polars as pl
import pytest

from motifdask.core.errors import InputError
from motifdask.core.options.base import Options, SearchOptions
from motifdask.formats.inputs.reading import load_records, read_records
from motifdask.formats.inputs.sources import find_sources
from tests.support import write_fasta

DNA = ["ACGTACGTAC", "TTGACGCATG"]


def names(*inputs, **more):
    return [source.name for source in find_sources(inputs, **more)]


def test_a_folder_says_what_it_leaves_out(tmp_path, caplog):
    caplog.set_level(logging.INFO, "motifdask")
    for name in ("a.fa", "b.txt", "c", "._a.fa", "deeper/d.fa"):
        write_fasta(tmp_path / name, DNA)
    (tmp_path / "e.FASTA.gz").write_bytes(gzip.compress(b">a\nACGT\n"))
    (tmp_path / "README").write_text("Read me\n")
    (tmp_path / "m.pfm").write_text(">m\nA [1 2]\n")
    (tmp_path / "p.bed").write_text("chr1\t1\t9\n")
    assert names(tmp_path) == ["a", "b", "c", "e"]
    assert "not taken as datasets: '._a.fa', 'README', 'deeper/', 'm.pfm', 'p.bed'" in caplog.text
    assert names(tmp_path, options=Options(genome=str(tmp_path / "a.fa"))) == ["b", "c", "e", "p"]


def test_a_folder_without_sequences_says_what_it_holds(tmp_path):
    write_fasta(tmp_path / "deeper" / "d.fa", DNA)
    with pytest.raises(InputError, match="holds no FASTA file, only 'deeper/'"):
        names(tmp_path)


def test_an_empty_argument_is_not_the_working_directory():
    with pytest.raises(InputError, match="an INPUT is empty"):
        names("")


def test_one_stem_gives_names_that_do_not_depend_on_order(tmp_path):
    paths = [write_fasta(tmp_path / name, DNA) for name in ("wt/out/x.fa", "ko/out/x.fa", "y.fa", "y.fasta")]
    assert names(*paths, str(paths[0])) == ["wt_x", "ko_x", "y.fa", "y.fasta"] == names(*paths[::-1])[::-1]


def test_a_manifest_is_told_by_content(tmp_path):
    path = write_fasta(tmp_path / "in" / "a.fa", DNA)
    text = "My data;;\r\nDataset;Path;Min Width\r\nfirst;in\\a.fa;8\r\n;;\r\n;in/a.fa;\r\nlost;b.fa;\r\n"
    (tmp_path / "list.txt").write_bytes(text.encode("utf-16"))
    first, second, lost = find_sources([tmp_path / "list.txt"])
    assert (first.name, first.location, first.columns, first.line) == ("first", str(path), {"min_width": "8"}, 3)
    assert (second.name, second.columns) == ("a", {})
    with pytest.raises(InputError, match=r"b\.fa: no such file"):
        load_records(lost, Options())
    assert names(write_fasta(tmp_path / "sequences.csv", DNA)) == ["sequences"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("dataset\tfolder\na\tb\n", "line 1: there is no column 'path'"),
        ("dataset,path\n", "lists no dataset"),
        ("dataset,path\na,\n", "line 2: the path is missing"),
        ("dataset,path\na,a.fa\na,b.fa\n", "line 3: the dataset 'a' is also on line 2"),
    ],
)
def test_faulty_manifests(tmp_path, text, cause):
    (tmp_path / "list").write_text(text)
    with pytest.raises(InputError, match=cause):
        names(tmp_path / "list")


def test_a_pipe_travels_with_its_source(tmp_path):
    os.mkfifo(pipe := tmp_path / "piped.fa")
    writer = threading.Thread(target=pipe.write_bytes, args=[gzip.compress(b">a\nACGT\n")])
    writer.start()
    (source,) = pickle.loads(pickle.dumps(find_sources([pipe])))
    writer.join()
    assert (source.name, load_records(source, Options()).texts) == ("piped", ["ACGT"])
    with pytest.raises(InputError, match="a pipe can be read only once"):
        read_records(str(pipe), Options())


def test_short_sequences_are_counted(tmp_path):
    (source,) = find_sources([write_fasta(tmp_path / "a.fa", [*DNA, "ACG"])])
    assert load_records(source, SearchOptions()).notes == ["1 sequence too short for a site (under 6 bases)"]


@pytest.mark.parametrize("group", [1, 4, 100])
def test_parquet_datasets_in_any_order_and_row_groups(tmp_path, group):
    table = pl.DataFrame(
        {"Dataset": list("aaaaabbcabbbbb"), "id": range(14), "seq": ["ac-g" * k for k in range(1, 15)]}
    )
    table.write_parquet(tmp_path / "table", row_group_size=group)
    found = {source.name: load_records(source, Options()) for source in find_sources([tmp_path / "table"])}
    assert list(found) == ["a", "b", "c"]
    for (name,), rows in table.group_by("Dataset"):
        assert found[name].names == rows["id"].cast(pl.String).to_list()
        assert found[name].texts == rows["seq"].str.replace_all("-", "").to_list()
    with pytest.raises(InputError, match="holds 3 datasets"):
        read_records(str(tmp_path / "table"), Options())


def test_parquet_with_one_dataset_or_in_a_manifest(tmp_path):
    places = {"chrom": "chr1", "chrom_start": [5, 50], "chrom_strand": "-"}
    pl.DataFrame({"sequence": DNA, **places}).write_parquet(tmp_path / "one.parquet")
    records = read_records(str(tmp_path / "one.parquet"), Options())
    assert (names(tmp_path), records.names, records.places[1]) == (["one"], ["row1", "row2"], ("chr1", 50, "-"))
    pl.DataFrame({"dataset": ["a", "b"], "sequence": "s", "bases": DNA}).write_parquet(tmp_path / "two.parquet")
    (tmp_path / "list.csv").write_text("dataset,path\nb,two.parquet\n")
    assert load_records(find_sources([tmp_path / "list.csv"])[0], Options()).texts == DNA[1:]


@pytest.mark.parametrize(
    ("columns", "cause"),
    [
        ({"letters": DNA}, "needs a column 'bases' or 'sequence'; it has 'letters'"),
        ({"bases": ["ACGT", "AC!T"]}, "row 2: '!' is not a DNA letter"),
        ({"bases": DNA, "dataset": ["a", None]}, "row 2: the dataset has no name"),
        ({"bases": [[1], [2]]}, "cannot be read"),
        ({"bases": []}, "is empty"),
    ],
)
def test_faulty_parquet(tmp_path, columns, cause):
    pl.DataFrame(columns).write_parquet(tmp_path / "t.parquet")
    with pytest.raises(InputError, match=cause):
        load_records(find_sources([tmp_path / "t.parquet"])[0], Options())


@pytest.mark.parametrize(
    "text",
    [
        "dataset\tsequence\tstart\tstop\tstrand\nd0\ts0\t3\t15\t+\n",
        "name\tstrand\n",
        "Standard\ndata\n",
        "contact\nSee the lab book for how these were made.\n",
    ],
)
def test_words_in_iupac_letters_are_not_sequences(tmp_path, text):
    (tmp_path / "a.fa").write_text(">s\nACGTACGT\n")
    (tmp_path / "bare.txt").write_text("ACGTACGTAARGT\nTTGACANNAT\n")
    (tmp_path / "other.txt").write_text(text)
    assert [source.name for source in find_sources([tmp_path])] == ["a", "bare"]
