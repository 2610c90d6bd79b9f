"""Files that the programs themselves wrote, against Biopython's readers."""

import numpy as np
import pytest
from Bio import motifs as biopython

from motifdask.formats.motifs import WRITERS, parse_motifs, read_motifs, write_motifs
from tests.formats.motifs.samples import counts_of
from tests.support import SHARED, needs_shared

pytestmark = needs_shared
FOLDER = SHARED / "data" / "formats"
FILES = sorted(str(path.relative_to(FOLDER)) for path in FOLDER.glob("*/*") if path.stem != "LICENSE")
THEIR_NAMES = {
    "*.jaspar": "jaspar",
    "*.sites": "sites",
    "*transfac*": "transfac",
    "alignace.out": "alignace",
    "meme*.xml": "meme",
    "*.meme": "minimal",
    "SRF.pfm": "pfm",
    "REB1.pfm": "pfm",
    "fourrows.pfm": "pfm-four-rows",
    "*.pfm": "pfm-four-columns",
    "motifs.pwm": "pfm-four-columns",
    "homer/*": "pfm-four-columns",
    "hocomoco/*": "pfm-four-columns",
}


def expected(path):
    """Give the file's matrices by Biopython or, where it has no reader, by cutting at known lines."""
    if their_name := next((name for pattern, name in THEIR_NAMES.items() if path.match(pattern)), None):
        with open(path) as handle:
            return [counts_of(motif) for motif in biopython.parse(handle, their_name, strict=False)]
    if path.name == "xxmotif.pwm":
        return [np.loadtxt(part.split("\n")[1:5]).T for part in path.read_text().split("Motif")[1:]]
    parts = path.with_suffix(".txt" if path.suffix == ".xml" else path.suffix).read_text().split("probability matrix:")
    return [np.loadtxt(part.split("\n")[1 : 1 + int(part.split()[3])]) for part in parts[1:]]


@pytest.mark.parametrize("name", FILES)
def test_every_matrix_is_read_and_survives_each_format(name):
    found = read_motifs(str(FOLDER / name))
    for motif, matrix in zip(found, expected(FOLDER / name), strict=True):
        # Biopython rounds a MEME motif without nsites to twentieths.
        slack = 0.05 if name.endswith(".meme") and motif.sites is None else 1e-5
        np.testing.assert_allclose(motif.probabilities, matrix / matrix.sum(1, keepdims=True), atol=slack)
    for dialect in WRITERS:
        for motif, again in zip(found[:3], parse_motifs(write_motifs(found[:3], dialect), name), strict=True):
            np.testing.assert_allclose(
                again.probabilities, motif.probabilities, atol=0.0031 if dialect == "homer" else 1e-4
            )
