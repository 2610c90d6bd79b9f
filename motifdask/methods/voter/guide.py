"""A library of known motifs as a voter: it proposes motifs, and favours the finders' that resemble its own."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from motifdask.core import matrices
from motifdask.core.arrays import Array
from motifdask.core.matrices import Probabilities
from motifdask.core.motif import Motif
from motifdask.kernels.known import rate_matrices
from motifdask.methods.compare.known import Library
from motifdask.methods.compare.likeness import similarity
from motifdask.methods.finders.base import Problem, Proposal
from motifdask.methods.fitting.em import Fit, Fitter, new_models

_SOFTENING = 0.02
"""Added to each probability of a known motif: sites that differ from the library's, against chance ones."""
_LIKENESS = 0.5
"""Nats for each nat by which a match to the library beats chance. More trusts the library, and less the data."""
_MOST_FAVOUR = 8.0
"""Nats. A novel motif that is so far ahead of a known one wins."""
_COMPARED = 5
"""Different models that are compared with the library: a faint known motif against time."""
_SAME = 0.85
"""Models this alike share a comparison."""
_COST = 0.5
"""The share of the log of the library's size that a known motif pays. Libraries repeat themselves, so less than all
is due. Less favours known motifs more, the wrong ones too."""


class Guide:
    """Known motifs, laid out once for many datasets."""

    def __init__(self, motifs: Sequence[Motif], name: str) -> None:
        """`name` is that of its ballots."""
        self.name, self._motifs, self._library = name, motifs, Library(motifs)
        self._log_size = math.log(len(motifs))
        self._laid_out: dict[range, list[Probabilities]] = {}

    def find(self, problem: Problem) -> Iterator[Proposal]:
        """Be a finder: give the known motifs that explain the sequences best."""
        layout, widths = problem.layout, problem.layout.widths
        if not widths:
            return
        if widths not in self._laid_out:
            soft = (matrices.normalised(one.probabilities, _SOFTENING) for one in self._motifs)
            self._laid_out[widths] = [_framed(matrix, widths) for matrix in soft]
        sites, evidence = _rated(layout.fitter, known := self._laid_out[widths])
        for k in np.argsort(-evidence, kind="stable").tolist():
            fit, motif = self._fit(known[k], sites[k], evidence[k]), self._motifs[k]
            starts, reverse, *_ = layout.caller.sites(fit)
            name = f"{motif.name} {motif.description}".strip()
            yield Proposal(known[k], starts, starts + fit.width, reverse, fit.evidence, name)

    def rate(self, fitter: Fitter, known: Sequence[Probabilities], widths: range) -> list[Fit]:
        """Give matrices that it proposed as models. Their evidence pays for the library's size, not for a matrix."""
        known = [_framed(matrix, widths) for matrix in known]
        return [self._fit(*one) for one in zip(known, *_rated(fitter, known), strict=True)]

    def _fit(self, matrix: Probabilities, sites: float, evidence: float) -> Fit:
        matrix = matrices.single_precision(matrix)
        return Fit(
            matrices.to_counts(matrix, sites + 1), matrix, False, float(sites), float(evidence) - _COST * self._log_size
        )

    def favours(self, fits: Sequence[Fit], scores: Sequence[float], strands: int) -> list[float]:
        """Give the nats that each model gains for resembling a known motif."""
        favours, compared, top = [0.0] * len(fits), list[int](), max(scores)
        for k in sorted(range(len(fits)), key=lambda k: -scores[k]):
            if scores[k] < top - _MOST_FAVOUR:
                break
            twin = next((j for j in compared if similarity(fits[k].matrix, fits[j].matrix, strands) > _SAME), None)
            if twin is not None:
                favours[k] = favours[twin]
            elif len(compared) < _COMPARED:
                query = Motif("", matrices.normalised(fits[k].matrix), fits[k].sites + 1, strands=strands)
                surprise = -math.log(max(self._library.best_matches(query, 1)[0].p_value, 1e-300)) - self._log_size
                favours[k] = min(_LIKENESS * max(surprise, 0.0), _MOST_FAVOUR)
                compared.append(k)
        return favours


def _framed(matrix: Probabilities, widths: range) -> Probabilities:
    """Cut a matrix to its most informative stretch if it is too wide, and pad it if it is too narrow."""
    if len(matrix) > widths[-1]:
        first = int(np.convolve(matrices.information(matrix), np.ones(widths[-1]), "valid").argmax())
        return Probabilities(matrix[first : first + widths[-1]])
    if (extra := widths[0] - len(matrix)) > 0:
        return Probabilities(np.pad(matrix, ((extra // 2, extra - extra // 2), (0, 0)), constant_values=0.25))
    return matrix


def _rated(fitter: Fitter, known: Sequence[Probabilities]) -> tuple[Array, Array]:
    """Give the expected sites and the log Bayes factor of each matrix."""
    models = new_models([len(matrix) for matrix in known])
    for row, matrix in zip(models.matrices, known, strict=True):
        row[: matrix.size] = matrix.ravel()
    rate_matrices(fitter.text, fitter.model, models, fitter.scratch, models.sites, models.evidence)
    return models.sites, models.evidence
