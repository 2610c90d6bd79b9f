from tests.formats.motifs.samples import FIRST, SECOND, read, refused, rows

HEADER = "Pos\tA\tC\tG\tT\n"


def entry(motif, matrix):
    fields = f"TF\tT1_2.00\nTF Name\tSOX2\nGene\tG0001\nMotif\t{motif}\nFamily\tSox\nSpecies\tHomo_sapiens\n"
    return fields + HEADER + rows(matrix / 40, "{n}\t") + "\n\n"


def test_one_table_is_named_after_its_file():
    (motif,) = read(HEADER.replace("T", "U") + rows(FIRST / 40, "{n}\t"), FIRST)
    assert (motif.name, motif.sites) == ("file", None)


def test_a_bulk_download_says_what_is_empty(caplog):
    found = read(entry("M1_2.00", FIRST) + entry("M2_2.00", FIRST[:0]) + entry("M3_2.00", SECOND), FIRST, SECOND)
    assert [(motif.name, motif.description) for motif in found] == [("M1_2.00", "SOX2"), ("M3_2.00", "SOX2")]
    assert "1 of 3 matrices left out" in caplog.text
    assert "line 23: the matrix has no rows" in caplog.text


def test_a_header_alone():
    refused(HEADER, "no rows")
