"""Contigs whose names differ between the peaks and the genome, as UCSC's chr1 and chrM do from Ensembl's 1 and MT."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable

from motifdask.core.wording import first_few
from motifdask.formats.regions.intervals import bed_name

_SHOWN = 3
_UCSC_SCAFFOLD = re.compile(r"[a-z0-9]{1,3}_([a-z]{2}\d{6})v(\d+)(?:_random|_alt|_fix)?")  # chrUn_KI270742v1
_NUMBER = re.compile(r"0?(\d{1,3})(?:\.0)?")  # Chr01, and 1.0 from a data frame


def renamings(names: Iterable[str], contigs: Collection[str]) -> dict[str, str]:
    """Give the genome's name for each of `names` that it lacks, where just one of its `contigs` can be meant."""
    strangers = [name for name in names if name not in contigs]
    spellings = defaultdict(list)
    for contig in contigs if strangers else ():
        spellings[_plain(contig)].append(contig)
    return {name: found[0] for name in strangers if len(found := spellings[_plain(name)]) == 1}


def mismatch(strangers: Collection[str], contigs: Collection[str], noun: str) -> str:
    """Show some names of each side."""
    ours, theirs = (first_few([repr(name[:40]) for name in names], _SHOWN) for names in (strangers, contigs))
    return f"the {noun} name {ours} and the genome has {theirs}"


def _plain(name: str) -> str:
    bare = bed_name(name).lower().removeprefix("chr")
    if scaffold := _UCSC_SCAFFOLD.fullmatch(bare):
        return f"{scaffold[1]}.{scaffold[2]}"
    if number := _NUMBER.fullmatch(bare):
        return number[1]
    return "m" if bare in ("mt", "mito") else bare
