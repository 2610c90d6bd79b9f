"""Tables of sites: FIMO's, and the plain one that anybody can write."""

from motifdask.core.errors import InputError
from motifdask.files.text import excerpt
from motifdask.formats.finders.reported import Reported, Site
from motifdask.formats.tabular import find_header, parse_rows, whole_number

_REQUIRED = ("sequence", "start")
_ALIASES = {
    **dict.fromkeys(("sequence_name", "seq", "seq_id", "sequence_id"), "sequence"),
    **dict.fromkeys(("motif_id", "pattern_name", "finder_rank", "rank"), "motif"),
    **dict.fromkeys(("matched_sequence", "site_sequence", "site"), "text"),
    **dict.fromkeys(("start0", "site_start"), "start"),
    **dict.fromkeys(("end", "site_end"), "stop"),
    "site_strand": "strand",
}
_ONE_BASED = ("sequence_name", "p_value"), ("seq_id", "site_start")
"""The columns by which the tables of FIMO and of STREME are known."""
_STRANDS = {"+": "+", "-": "-", "\u2212": "-", "1": "+", "+1": "+", "-1": "-", ".": "", "": ""}


def recognises(text: str) -> bool:
    """Tell whether `text` has a header that names a sequence and a start."""
    return find_header(text, _REQUIRED, _ALIASES) is not None


def read(text: str, origin: str, dataset: str) -> list[Reported]:
    """Read the sites, grouped by `motif`. If there is a column `dataset`, only the rows of this one."""
    first = int(any(find_header(text, columns) for columns in _ONE_BASED))
    motifs: dict[tuple[str, str], Reported] = {}
    for line, row in parse_rows(text, origin, _REQUIRED, _ALIASES):
        if row.get("dataset", dataset) != dataset:
            continue
        place, word, strand = f"{origin}, line {line}", row.get("text", ""), row.get("strand", "").lstrip("'")
        if not (row.get("stop") or word):
            raise InputError(f"{place}: a site needs a stop or a text")
        if strand not in _STRANDS:
            raise InputError(f"{place}: the strand must be + or -, not {excerpt(strand)}")
        start = _number(row, "start", place)
        stop = _number(row, "stop", place) if row.get("stop") else start - first + len(word)
        if first and start > stop:  # Old versions of FIMO swap the two on the minus strand.
            start, stop, strand = stop, start, "-"
        motif = motifs.setdefault((row.get("finder", ""), row.get("motif", "")), Reported(row.get("motif", "")))
        motif.sites.append(Site(row["sequence"], start - first, stop, _STRANDS[strand], word, place))
    return list(motifs.values())


def _number(row: dict[str, str], column: str, place: str) -> int:
    if (number := whole_number(row[column])) is None:
        raise InputError(f"{place}: the {column} must be a whole number, not {excerpt(row[column])}")
    return number
