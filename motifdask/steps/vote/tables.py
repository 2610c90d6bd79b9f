"""The tables of a vote: from the finders' outputs, and from the electeds."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
import polars as pl

from motifdask.core import matrices
from motifdask.core.arrays import Array
from motifdask.core.content import source_of
from motifdask.methods.finders.base import Problem, Proposal, covered_by
from motifdask.methods.voter.ballots import Ballot, confidences, finder_covers, overlaps
from motifdask.queries.sites import placed
from motifdask.steps.base import Rows
from motifdask.steps.findings import centrality_columns, cutoff_columns, proposal_rows, soft_mask_note
from motifdask.steps.vote.entrants import Output
from motifdask.store.rows import Row, to_frame

if TYPE_CHECKING:
    from motifdask.methods.voter.election import Elected, Result


def finder_rows(outputs: Sequence[Output]) -> Rows:
    """Give the rows of `finder_runs` and `_proposals`."""
    return {
        "finder_runs": [
            {"finder": finder, "motif_count": len(proposals), "sequence_count": count, "error": error}
            for finder, proposals, count, error in outputs
        ],
        "_proposals": [
            {"finder": output.finder, "finder_rank": rank, **proposal._asdict()}
            for output in outputs
            for rank, proposal in enumerate(output.proposals, 1)
        ],
    }


def vote_frames(
    problem: Problem, everyone: Sequence[Ballot], voting: Sequence[Ballot], result: "Result"
) -> dict[str, pl.DataFrame]:
    """Give one dataset's decided tables. Sites still lack what `finished` adds."""
    outcomes: dict[tuple[str, int], dict[str, object]] = {
        ballot[:2]: {"voted": k in result.voted, "evidence": result.evidence.get(k)} for k, ballot in enumerate(voting)
    }
    bounds, nowhere, motifs = problem.data.sequences.bounds, np.zeros(0, np.int64), []
    sites = [_sites(bounds, nowhere, nowhere, nowhere)]
    for rank, elected in enumerate(result.motifs, 1):
        cluster = [voting[k] for k in elected.outcome.members]
        for ballot, confidence in zip(cluster, confidences(cluster), strict=True):
            outcomes[ballot[:2]] |= {"rank": rank, "confidence": confidence}
        motifs.append(_motif_row(problem, result, elected) | {"rank": rank})
        sites.append(_vote_sites(bounds, elected, cluster).with_columns(rank=rank))
    said = to_frame(
        "finder_motifs",
        [
            {"finder": finder, "finder_rank": rank, "name": one.name, "score": one.score, "voted": False}
            | _described(one)
            | outcomes.get((finder, rank), {})
            for finder, rank, one in everyone
        ],
    )
    starts, stops, reverse = (np.concatenate([ballot.proposal[k] for ballot in everyone]) for k in (1, 2, 3))
    accepted = covered_by(*(one.outcome.motif for one in result.motifs))
    owners = said.select("finder", "finder_rank", "rank")[np.repeat(np.arange(len(said)), said["site_count"])]
    finder_sites = _sites(bounds, starts, stops, reverse).with_columns(
        *owners, accepted=overlaps(accepted, starts, stops) > 0
    )
    return {
        "finder_motifs": said.sort("finder", "finder_rank"),
        "finder_sites": finder_sites.sort("finder", "finder_rank", maintain_order=True),
        "motifs": to_frame("motifs", motifs),
        "proposals": to_frame("proposals", list(proposal_rows(result.discovery))),
        "sites": pl.concat(sites, how="diagonal"),
    }


def notes(texts: Sequence[str], problem: Problem, result: "Result") -> list[str]:
    """Say what was done to the data, as `discover` does."""
    said = list(result.discovery.notes)
    for rank, one in enumerate(result.motifs, 1):
        said += soft_mask_note(texts, problem.data.sequences, rank, one.outcome.motif.starts, 1)
    return said


def finished(frames: dict[str, pl.DataFrame], sequences: pl.DataFrame) -> dict[str, pl.DataFrame]:
    """Name the motifs, and put the sites on their sequences."""
    sites = {table: placed(frames[table].lazy(), sequences.lazy()).collect() for table in ("sites", "finder_sites")}
    return frames | sites | {"motifs": frames["motifs"].with_columns(name=pl.format("{}_{}", "dataset", "rank"))}


def _described(motif: Proposal) -> dict[str, object]:
    matrix = motif.matrix
    return {
        "width": len(matrix),
        "consensus": matrices.consensus(matrix),
        "site_count": len(motif.starts),
        "matrix": matrix,
    }


def _motif_row(problem: Problem, result: "Result", elected: "Elected") -> dict[str, object]:
    from motifdask.methods.scoring.sites import site_odds

    options, counter, (motif, _, fit, _, _, cutoffs) = problem.options, result.state.shared.counter, elected.outcome
    odds = site_odds(motif.matrix, counter.frequencies)
    return _described(motif) | {
        "method": f"vote-{options.method}",
        "pattern": matrices.pattern(motif.matrix),
        "evidence": motif.score,
        "log10_p": elected.log10_p,
        "significant": elected.log10_p <= math.log10(options.alpha),
        "information": matrices.information(motif.matrix, counter.frequencies).sum(),
        "palindrome": fit.palindrome,
        "period": fit.period or None,
        "background": counter.frequencies,
        "repeat": elected.repeat,
        "test": result.discovery.test,
        "learnt_from": source_of(problem.data.sequences),
        **cutoff_columns(cutoffs),
        **counter.count(odds, cutoffs)[1]._asdict(),
        **centrality_columns(counter, odds, cutoffs.best),
    }


def _sites(bounds: Array, starts: Array, stops: Array, reverse: Array) -> pl.DataFrame:
    owners = np.searchsorted(bounds, starts, "right") - 1
    places = {"position": owners.astype(np.int32), "start": starts - bounds[owners], "stop": stops - bounds[owners]}
    return pl.DataFrame(places).with_columns(strand=pl.Series(["+", "-"]).gather(reverse.astype(np.int32)))


def _vote_sites(bounds: Array, elected: "Elected", cluster: Sequence[Ballot]) -> pl.DataFrame:
    _, starts, stops, reverse, *_ = elected.outcome.motif
    backers: list[list[str]] = [[] for _ in starts]
    for finder, bases in sorted(finder_covers(cluster).items()):
        for site in np.flatnonzero(overlaps(bases, starts, stops)):
            backers[site].append(finder)
    figures: Row = {"score": elected.outcome.scores, "probability": elected.probabilities}
    return _sites(bounds, starts, stops, reverse).with_columns(
        *(pl.Series(name, [None] * len(starts) if one is None else one, pl.Float64) for name, one in figures.items()),
        finders=pl.Series(backers, dtype=pl.List(pl.String)),
    )
