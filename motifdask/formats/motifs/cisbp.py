"""CIS-BP's tables: lines of a key and a value, then a matrix under the header `Pos A C G T`."""

import re

from motifdask.formats.motifs.blocks import Block
from motifdask.formats.motifs.matrix import warn

_FIELD = re.compile(r"(TF Name|RBP Name|Gene|Motif)[\s,;]+(\S+)")


def title(titles: list[str]) -> tuple[str, str] | None:
    """Give the motif's identifier and its factor, if `titles` are CIS-BP's."""
    fields = {match[1]: match[2] for match in map(_FIELD.fullmatch, titles) if match}
    if not fields or (len(titles) == 1 and fields.get("Motif", "").rstrip(":").isdigit()):
        return None
    names = [fields[key] for key in ("Motif", "TF Name", "RBP Name", "Gene") if key in fields]
    return names[0], "".join(names[1:2])


def filled(blocks: list[Block]) -> list[Block]:
    """Leave out the empty matrices by which CIS-BP stands in for those it may not distribute."""
    kept = [block for block in blocks if block.rows]
    if kept and (empty := [block for block in blocks if not block.rows]):
        warn(f"{empty[0].place}: a matrix without rows was left out ({len(empty):,} in all)")
    return kept or blocks
