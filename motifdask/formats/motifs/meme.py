"""The MEME Suite's text format."""

import math
from collections.abc import Iterator, Sequence

from motifdask.core.matrices import UNIFORM, Motif


def write(motifs: Sequence[Motif]) -> Iterator[str]:
    """Yield the lines of a file in MEME's minimal format."""
    background = UNIFORM if len(motifs) != 1 or motifs[0].background is None else motifs[0].background
    yield from ("MEME version 4", "", "ALPHABET= ACGT", "", "strands: + -", "", "Background letter frequencies")
    yield " ".join(f"{base} {share:.4f}" for base, share in zip("ACGT", background, strict=True))
    for motif in motifs:
        yield ""
        yield f"MOTIF {'_'.join(motif.name.split())} {motif.consensus}"
        sites = max(round(motif.sites or 20), 1)
        yield f"letter-probability matrix: alength= 4 w= {motif.width} nsites= {sites} E= {_evalue(motif)}"
        yield from (" " + " ".join(f"{share:.6f}" for share in row) for row in motif.probabilities)


def _evalue(motif: Motif) -> str:
    if motif.log10_evalue is None or not math.isfinite(motif.log10_evalue):
        return "0"
    exponent = math.floor(motif.log10_evalue)
    return f"{10 ** (motif.log10_evalue - exponent):.1f}e{exponent:+04d}"
