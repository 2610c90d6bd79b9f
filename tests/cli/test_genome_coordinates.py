"""Exported sites are where the genome has them, or the export says that they are not in the genome."""

import pytest

from tests.support import WORD

BASES = "A" * 20 + WORD + "A" * 268


@pytest.fixture
def export(command, tmp_path):
    def export(headers, *options):
        (tmp_path / "s.fa").write_text("".join(f">{header}\n{BASES}\n" for header in headers))
        scan = ["--motif", WORD, "--mismatches", 0, "--background", "uniform", "--workers", 1, "--no-report"]
        assert command("scan", tmp_path / "s.fa", "-o", tmp_path / "run", *scan).exit_code == 0
        result = command("export", tmp_path / "run", "--format", "bed", *options)
        rows = [line.split("\t") for line in result.stdout.splitlines()]
        return sorted((row[0], int(row[1]), row[5]) for row in rows), result.stderr

    return export


def test_sites_are_placed_by_every_form_of_header(export):
    headers = {
        "17 dna:chromosome chromosome:GRCh38:17:63992802:63993101:1": ("17", 63992821, "+"),
        "5 dna:chromosome chromosome:GRCh38:5:1200001:1200300:-1": ("5", 1200268, "-"),
        "chrM dna:chromosome chromosome:GRCh38:MT:1:300:1 REF": ("chrM", 20, "+"),
        "11:3001..3300:1": ("11", 3020, "+"),
        "G1 | chr1:101-400 REVERSE LENGTH=300": ("chr1", 368, "-"),
        "G2\tupstream from -300 to -1; location: Some_yeast:NC_000001.1:1101-1400:R; next": ("NC_000001.1", 1368, "-"),
    }
    assert export(headers, "--coordinates", "genome") == (sorted(headers.values()), "")


def test_places_in_the_genome_are_not_mixed_with_others_in_silence(export):
    headers = ["chr1:101-400", "other"]
    rows, said = export(headers, "--coordinates", "genome")
    assert (rows, "1 of 2 sites have no place in a genome, and are left out" in said) == ([("chr1", 120, "+")], True)
    rows, said = export(headers)
    assert (len(rows), "are placed within their sequences" in said) == (2, True)
    assert export(headers, "--coordinates", "sequence")[1] == ""


def test_asking_for_the_genome_where_none_is_known_is_answered(export):
    assert "--coordinates genome had no effect" in export(["a"], "--coordinates", "genome")[1]
    assert export(["a"]) == ([("a", 20, "+")], "")
