"""UniPROBE's tables: a title, then the rows `A:`, `C:`, `G:` and `T:`."""

import re
from dataclasses import replace

from motifdask.formats.motifs.layout import Block

_DERIVED = ("energy matrix", "reverse complement", "enrichment score matrix")
_TITLE = re.compile(r"(?:Gene|Protein):\s*+(\S+)(.*)")
_SEED = re.compile(r"\d+\s+([ACGT.]{4,})\s+\S+")


def title(titles: list[str]) -> tuple[str, str] | None:
    """Give the gene and the rest of the title, or else the seed, if one of `titles` is UniPROBE's."""
    match = next(filter(None, map(_TITLE.match, titles)), None)
    if match:
        return match[1], " ".join(match[2].split())
    seed = next(filter(None, map(_SEED.fullmatch, titles)), None)
    return (seed[1], "") if seed else None


def probabilities_only(blocks: list[Block]) -> list[Block]:
    """Seed-and-Wobble gives each motif four times. Keep its probabilities, under the titles of the first."""
    kept, titles = [], list[str]()
    for block in blocks:
        heading = "".join(block.titles[-1:]).lower()
        if heading.startswith(_DERIVED):
            titles += block.titles[:-1]
        else:
            own = block.titles[:-1] if heading == "probability matrix" else block.titles
            kept.append(replace(block, titles=titles + own))
            titles = []
    return kept or blocks
