"""What every step that tests motifs stores and says of them."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from motifdask.core.arrays import Array
from motifdask.core.sequences import Data, Sequences
from motifdask.core.sites import Sites
from motifdask.steps.dataset import Dataset

if TYPE_CHECKING:
    from motifdask.methods.significance.judge import Figures

_SAMPLED_SITES = 500


def enrichment_columns(carriers: int, sequences: int, figures: "Figures", test: str) -> dict[str, Any]:
    """Give the shares and the fold of a motif that has a site in so many `carriers`."""
    share, known = carriers / sequences, not math.isnan(figures.fold)
    return {
        "test": test,
        "input_share": share,
        "control_share": min(share * figures.control_factor, 1.0) if known else None,
        "fold_enrichment": figures.fold if known else None,
    }


def centrality_columns(data: Data, sites: Sites, width: int, counted: Sequences | None = None) -> dict[str, Any]:
    """Test whether each sequence's best site lies near its summit or middle. `counted` is `Judge.sequences`."""
    from motifdask.methods.positions.centrality import centrality
    from motifdask.methods.scanning.best_hits import BestHits
    from motifdask.methods.scanning.cutoffs import is_best

    hits = BestHits(data.sequences.owners(sites.starts), sites.starts, sites.reverse, sites.scores, width)
    found = centrality(counted or data.sequences, hits.take(is_best(hits)), data.summits)
    return {"central_log10_p": found.log10_p, "central_width": found.width} if found else {}


def lower_case_note(dataset: Dataset, rank: int, starts: Array, width: int) -> list[str]:
    """Give `soft_mask_note` for a dataset."""
    return soft_mask_note(dataset.records.texts, dataset.sequences, rank, starts, width)


def soft_mask_note(texts: Sequence[str], sequences: Sequences, rank: int, starts: Array, width: int) -> list[str]:
    """Name --mask-lowercase if most of a motif's sites are soft-masked, and some of the input is not."""
    middles = starts[:: len(starts) // _SAMPLED_SITES + 1] + width // 2
    owners = sequences.owners(middles)
    lower = [
        texts[k][at].islower()
        for k, at in zip(owners.tolist(), (middles - sequences.bounds[owners]).tolist(), strict=True)
    ]
    if not lower or np.mean(lower) <= 0.5 or all(text.islower() for text in texts):
        return []
    return [f"most sites of motif {rank} are in lower case, which often marks repeats (--mask-lowercase hides it)"]
