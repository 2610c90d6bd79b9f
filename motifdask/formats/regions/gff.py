"""Which features of a GFF or GTF file are the regions, and what they are called."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from urllib.parse import unquote

from motifdask.core.errors import InputError
from motifdask.core.options.base import Options
from motifdask.core.wording import first_few
from motifdask.formats.regions.table.rows import Row

_WHOLE_CONTIGS = {"chromosome", "contig", "supercontig", "scaffold", "region", "chromosome_arm", "golden_path_region"}
_GTF_LEVELS = ("gene", "transcript", "exon")
_NAMES = [re.compile(rf'(?:^|[;\s]){key}[= ]"?([^;"]+)') for key in ("ID", "Name", "transcript_id", "gene_id")]
_TYPE, _START, _ATTRIBUTES = 2, 3, 8
_SHOWN = 5


def features(
    rows: Iterable[tuple[int, Row]], options: Options, name: str, notes: list[str]
) -> Iterator[tuple[int, Row]]:
    """Give the features of the type that the `options` name or, without one, those that are no part of another.

    An annotation lists the same bases as gene, transcript and exon, and each copy would count as new evidence.
    """
    wanted = options.feature_type
    levels: dict[int, list[tuple[int, Row]]] = {}
    types, top = Counter[str](), len(_GTF_LEVELS) + 2
    for line, row in rows:
        if row and row[0].startswith(">"):  # The sequences may follow without ##FASTA.
            break
        if len(row) <= _START + 1:
            raise InputError(f"{name}, line {line}: a line of GFF needs a contig, a source, a type, a start and an end")
        types[row[_TYPE]] += 1
        level = _level(row) if wanted is None else 0 if row[_TYPE].lower() == wanted.lower() else None
        if level is not None and level <= top:
            top = level
            levels = {top: levels.get(top, [])}
            levels[top].append((line, row))
    if not levels:
        raise InputError(f"{name}: no feature has the type {wanted!r}; there are {_listed(types)}")
    taken = Counter(row[_TYPE] for _, row in levels[top])
    if taken != types:
        advice = "" if wanted else " (choose with --feature-type)"
        notes.append(f"features taken: {_listed(taken)}; left out: {_listed(types - taken)}{advice}")
    if not (options.promoter or wanted) and any(kind.endswith(("gene", "RNA", "transcript")) for kind in taken):
        part = "the middle of each was" if options.size else "their bodies were"
        notes.append(f"the features are genes, and {part} taken; for their promoters, give --promoter=-500,0")
    return iter(levels[top])


def feature_name(row: Row) -> str:
    """Give the name among a feature's attributes, if it has one."""
    attributes = " ".join(row[_ATTRIBUTES:])
    return next((unquote(found[1]) for pattern in _NAMES if (found := pattern.search(attributes))), "")


def _level(row: Row) -> int:
    """Give 0 for a feature that stands alone, more for a part of one, and most for a whole contig."""
    attributes = " ".join(row[_ATTRIBUTES:])
    # Ensembl calls its predictions of CpG islands and the like biological regions.
    if (row[_TYPE] in _WHOLE_CONTIGS and row[_START] == "1") or row[_TYPE] == "biological_region":
        return len(_GTF_LEVELS) + 1
    if "gene_id " in attributes or "Parent=" in attributes:
        kind = "transcript" if row[_TYPE].endswith(("RNA", "transcript")) else row[_TYPE]
        return _GTF_LEVELS.index(kind) if kind in _GTF_LEVELS else len(_GTF_LEVELS)
    return 0


def _listed(types: Counter[str]) -> str:
    return first_few([f"{count:,} {kind[:40]}" for kind, count in types.most_common()], _SHOWN)
