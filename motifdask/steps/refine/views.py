"""How the results of `refine` are summarised, reported and scored."""

import polars as pl

from motifdask.queries.terminal import aligned, decimals
from motifdask.steps.base import Lookup
from motifdask.store.rows import Row


def explain(motif: Row, rows: Lookup) -> list[str]:
    """List the stages with their AUC."""
    stages = rows("refine_matrices")
    auc, judged = ("auc", "held-out") if stages["auc"].count() else ("training_auc", "training")
    stage = pl.when("reported").then(pl.col("stage") + " (reported)").otherwise("stage")
    shown = stages.select(stage.alias("matrix"), "consensus", AUC=decimals(auc, 3))
    opening = f"Refined from {stages['source'][0]}. AUC, on {judged} sequences: 0.5 is guessing, 1 is perfect."
    return [opening, "", *aligned(shown).splitlines()]
