import io

import numpy as np
import pytest
from Bio import SeqIO

from motifdask import InputError
from motifdask.formats.sequences.fastq import looks_like_fastq, parse_fastq
from tests.support import random_dna


def fastq(width):
    rng, lines = np.random.default_rng(0), []
    for k in range(40):
        bases = random_dna(rng, int(rng.integers(1, 30)))
        qualities = "".join(rng.choice(list("@+>I#"), len(bases)))
        wrapped = ([text[at : at + width] for at in range(0, len(text), width)] for text in (bases, qualities))
        lines += [f"@r{k} 1:N:0", *next(wrapped), "+", *next(wrapped)]
    return "\n".join(lines) + "\n"


@pytest.mark.parametrize("width", [7, 100])
def test_reads_agree_with_biopython(width):
    expected = list(SeqIO.parse(io.StringIO(text := fastq(width)), "fastq"))
    records = parse_fastq(text, "r.fq")
    assert looks_like_fastq(text)
    assert (records.names, records.texts) == ([one.id for one in expected], [str(one.seq) for one in expected])


def test_reads_that_were_trimmed_away_are_counted_and_letters_stay():
    records = parse_fastq("@a\n\n+\n\n@b\nAC.U\n+\nIIII\n@c\n\n+\n\n", "r.fq")
    assert (records.texts, records.notes) == (["ACNU"], ["2 empty records left out (first: 'a')"])


@pytest.mark.parametrize(
    ("rest", "cause"),
    [
        ("@b\nACGT\n+\nII", "line 5: .* cut short"),
        ("@b\nACGT\n", "line 5: .* no qualities"),
        ("@b\nAC?T\n+\nIIII\n", r"line 6: '\?'"),
        (">b\nACGT\n", "line 5: expected a read's header"),
    ],
)
def test_faults_are_named(rest, cause):
    with pytest.raises(InputError, match=cause):
        parse_fastq(f"@a\nACGT\n+\nIIII\n{rest}", "r.fq")
