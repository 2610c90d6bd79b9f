"""The E-value, against MEME's for the same sites."""

import numpy as np
import pytest

from motifdask.methods.widths.selectors import EValues
from tests.benchmarks.peers import meme_alignment
from tests.recorded import recorded
from tests.support import planted, write_fasta


@pytest.mark.parametrize(
    ("count", "mutation", "model"),
    [(20, 0.05, "zoops"), (12, 0.3, "zoops"), (30, 0.3, "oops"), (20, 0.3, "anr"), (10, 1, "zoops"), (60, 0.3, "oops")],
)
def test_log10_evalue_is_within_1_or_5_percent_of_memes(tmp_path, count, mutation, model):
    path = write_fasta(tmp_path / "a.fa", planted(count=count, mutation=mutation)[0])
    counts, background, expected = recorded(
        "meme", f"{count}-{mutation}-{model}", path.read_text(), lambda: meme_alignment(path, 12, model)
    )
    got = EValues(np.full(count, 100), np.array(background), 2, one_each=model != "anr").log10(np.array(counts))
    assert got == pytest.approx(expected, abs=1, rel=0.05)


def test_a_perfect_alignment_has_the_e_value_worked_by_hand():
    # Ten sites in ten windows; each of two columns is pure with chance 4 / 4 ** 10.
    product = 2 * 9 * np.log(4)
    got = EValues(np.full(10, 2), np.full(4, 0.25), 1, one_each=True).log10(np.array([[10, 0, 0, 0], [0, 0, 10, 0]]))
    assert got == pytest.approx(np.log10(np.exp(-product) * (1 + product)))
