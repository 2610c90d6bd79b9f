"""One dataset's vote, motif after motif."""

import math
from collections.abc import Sequence

from motifdask.methods.finders.base import Problem
from motifdask.methods.voter import published
from motifdask.methods.voter.align import Aligner
from motifdask.methods.voter.ballots import Ballot, Result, Verdict


def elect(problem: Problem, ballots: Sequence[Ballot], aligner: Aligner | None = None) -> Result:
    """Combine the finders' motifs."""
    motif, members = published.vote_once(problem, ballots, aligner)
    return Result([Verdict(motif, members, math.log10(1))], {})
