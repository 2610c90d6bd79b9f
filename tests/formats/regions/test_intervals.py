import polars as pl

from motifdask.formats.regions.intervals import write_bed, write_gff
from motifdask.formats.regions.truth import read_truth

NAMES = ["track1", "#x", "Browser", "chrom", "chrom1", "%41"]
SITES = pl.LazyFrame({"contig": NAMES}).with_columns(
    sequence="contig",
    start=3,
    stop=9,
    **{name: pl.lit(text) for name, text in {"name": "M1", "strand": "+", "dataset": "d", "text": "TGACGT"}.items()},
    **{name: pl.lit(0.5) for name in ("probability", "p_value", "q_value", "score")},
)


def test_no_line_of_bed_passes_for_a_header_and_the_names_come_back(tmp_path, caplog):
    (tmp_path / "sites.bed").write_text(text := write_bed(SITES))
    assert [line.split()[0] for line in text.splitlines()] == ["%74rack1", "%23x", "%42rowser", "%63hrom", *NAMES[4:]]
    assert "'track1' is written as '%74rack1'" in caplog.text
    assert read_truth(str(tmp_path / "sites.bed"))["sequence"].to_list() == NAMES


def test_the_factor_is_named_if_it_is_known():
    described = SITES.with_columns(description=pl.lit("FOS; JUN"))
    assert [write_bed(sites).split("\t")[3] for sites in (SITES, described)] == ["M1", "M1_FOS;_JUN"]
    assert ("factor=" in write_gff(SITES), "factor=FOS%3B JUN;" in write_gff(described)) == (False, True)
