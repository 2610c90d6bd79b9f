"""CIS-BP's tables: lines of a key and a value, then a matrix under the header `Pos A C G T`."""

import re

_FIELD = re.compile(r"(TF Name|RBP Name|Gene|Motif)[\s,;]+(\S+)")


def title(titles: list[str]) -> tuple[str, str] | None:
    """Give the motif's identifier and its factor, if `titles` are CIS-BP's."""
    fields = {match[1]: match[2] for match in map(_FIELD.fullmatch, titles) if match}
    if not fields or (len(titles) == 1 and fields.get("Motif", "").rstrip(":").isdigit()):
        return None
    names = [fields[key] for key in ("Motif", "TF Name", "RBP Name", "Gene") if key in fields]
    return names[0], "".join(names[1:2])
