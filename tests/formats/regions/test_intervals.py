import os
import subprocess

import numpy as np
import polars as pl
import pytest

import motifdask
from motifdask.formats.regions.intervals import write_bed, write_gff
from motifdask.formats.regions.truth import read_truth
from tests.support import random_dna

NAMES = ["track1", "#x", "Browser", "chrom", "chrom1", "%41"]
SITES = pl.DataFrame({"contig": NAMES}).with_columns(
    sequence="contig",
    start=3,
    stop=9,
    number=1,
    description=pl.lit(None, pl.String),
    **{name: pl.lit(text) for name, text in {"name": "M1", "strand": "+", "dataset": "d", "text": "TGACGT"}.items()},
    **{name: pl.lit(0.5) for name in ("probability", "p_value", "q_value", "score")},
)


def test_no_line_of_bed_passes_for_a_header_and_the_names_come_back(tmp_path, caplog):
    (tmp_path / "sites.bed").write_text(text := "".join(write_bed([SITES])))
    assert [line.split()[0] for line in text.splitlines()] == [
        "%23x",
        "%41",
        "%42rowser",
        "%63hrom",
        "%74rack1",
        "chrom1",
    ]
    assert "'track1' is written as '%74rack1'" in caplog.text
    assert read_truth(str(tmp_path / "sites.bed"))["sequence"].sort().to_list() == sorted(NAMES)


def test_the_factor_is_named_if_it_is_known():
    described = SITES.with_columns(description=pl.lit("FOS; JUN"))
    assert [next(write_bed([sites])).split("\t")[3] for sites in (SITES, described)] == ["M1", "M1_FOS;_JUN"]
    assert ("factor=" in next(write_gff([SITES])), "factor=FOS%3B JUN;" in next(write_gff([described]))) == (
        False,
        True,
    )


@pytest.mark.parametrize(("write", "key"), [(write_bed, "-k2,2n"), (write_gff, "-k4,4n")])
@pytest.mark.parametrize("size", [1000, 450, 7])
def test_lines_come_as_sort_gives_them_whatever_the_pieces(write, key, size):
    rng, contigs = np.random.default_rng(0), ["chr1", "chr10", "chr2", "chr1_x", "chr1.2", "Chr3", "é", "track", "a b"]
    sites = SITES.sample(1000, with_replacement=True, seed=0).with_columns(
        contig=pl.Series(rng.choice(contigs, 1000)),
        start=pl.Series(rng.choice([0, 9, 10, 95, 100, 3_000_000_000], 1000)),
        stop=pl.Series(rng.choice([3_000_000_009, 10_000_000_000], 1000)),
    )
    text = "".join(write(sites.iter_slices(size))).removeprefix("##gff-version 3\n").encode()
    whole = "".join(write([sites])).removeprefix("##gff-version 3\n").encode()
    ordered = subprocess.check_output(["sort", "-k1,1", key], input=whole, env=os.environ | {"LC_ALL": "C"})
    assert (text.count(b"\n"), text) == (1000, ordered)


def test_no_sites_give_no_lines():
    assert ["".join(write([SITES.clear()])) for write in (write_bed, write_gff)] == ["", "##gff-version 3\n"]


def test_a_temporary_folder_that_cannot_be_used_is_named(tmp_path, monkeypatch):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path / "absent"))
    with pytest.raises(motifdask.StoreError, match="TMPDIR"):
        list(write_bed([SITES, SITES]))


@pytest.mark.parametrize("name", ["peak {}", "{}", "chr1:{}-900", "chr1", "+"])
def test_the_seventh_column_does_not_change_how_the_file_is_read(tmp_path, name):
    (genome := tmp_path / "genome.fa").write_text(f">chr1\n{random_dna(np.random.default_rng(0), 1000)}\n")
    starts = pl.int_range(6) * 50 + 20
    sites = SITES.with_columns(contig=pl.lit("chr1"), start=starts, stop=starts + 30, strand=pl.Series([*"+-+--+"]))
    sites = sites.with_columns(sequence=pl.Series([name.format(start) for start in sites["start"]]))
    lines, read = "".join(write_bed([sites])).splitlines(), []
    assert [line.split("\t")[6] for line in lines] == [one.replace(" ", "_") for one in sites["sequence"]]
    for count in (6, 7):
        (bed := tmp_path / "sites.bed").write_text("".join("\t".join(one.split()[:count]) + "\n" for one in lines))
        run = motifdask.scan(bed, genome=genome, motif="TGACTCA")
        read.append((motifdask.table(run, "sequences").rows(), read_truth(str(bed)).rows()))
    assert read[0] == read[1]
