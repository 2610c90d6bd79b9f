"""Logos as files."""

import hashlib
import re
from collections.abc import Iterator

from motifdask.queries.motifs import to_motif
from motifdask.reports.scope import Scope

_LONGEST = 100


def logo_files(scope: Scope) -> Iterator[tuple[str, str]]:
    """Give the name and the text of two SVG files for each motif: DATASET_RANK.svg and DATASET_RANK_rc.svg."""
    grid, stems, taken = len(scope.reader.manifest.parameters) > 1, dict[str, str](), set[str]()
    for row in scope["motifs"].collect().iter_rows(named=True):
        dataset, motif = row["dataset"], to_motif(row)
        if dataset not in stems:
            stems[dataset] = _stem(dataset, taken)
            taken.add(stems[dataset].lower())
        name = f"{stems[dataset]}_{row['rank']}" + (f"_params{row['params']}" if grid else "")
        yield f"{name}.svg", motif.svg()
        yield f"{name}_rc.svg", motif.reverse_complement().svg()


def _stem(dataset: str, taken: set[str]) -> str:
    """Give a name that is harmless in any path or shell, and unique even where case is ignored."""
    stem = re.sub(r"[^A-Za-z0-9_.-]+", "_", dataset).lstrip("._-")[:_LONGEST]
    if stem == dataset and stem.lower() not in taken:
        return stem
    return f"{stem or 'dataset'}-{hashlib.sha256(dataset.encode()).hexdigest()[:8]}"
