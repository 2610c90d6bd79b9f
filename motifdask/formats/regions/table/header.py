"""Which titles of a header name the contig, the start and the stop."""

import re
from typing import NamedTuple

UNIT = r"(?:bp|[01]based|(?:hg|mm|dm|ce|rn|grc[hmz]|danrer|saccer|tair)\d+)*"
"""What may follow a title, as in "Start (hg38, 1-based)"."""
MADE_UP = re.compile(r"(v|x|col|column|unnamed)?\d*|\d+usercol")
"""The titles that R, pandas, spreadsheets and bedtools give to columns that have none."""

_CONTIGS = ("chr", "chrom", "chrm", "chromosome", "seqname", "seqnames", "seqid", "contig", "scaffold", "space")
CONTIG = re.compile(rf"({'|'.join(_CONTIGS)}|(chr|chrom|chromosome|geno|sequence)(scaffold)?name){UNIT}")
_START, _STOP = (
    re.compile(rf"(chr|chrom|chromosome|geno|peak|region|tx|gene)?({words})(pos|position|coord|coordinate)?{UNIT}")
    for words in ("start|begin", "end|stop")
)
_POINT = re.compile(rf"((abs)?summit|pos|position){UNIT}")
_OF_GENE = re.compile("gene|tx|transcript|feat")
_LONGEST = 100


class Named(NamedTuple):
    """A header that says where the regions are."""

    header: list[str]
    where: tuple[int, int, int]  # the columns of contig, start and stop; one of positions stands for the last two


def key_of(title: str) -> str:
    """Reduce a title to its letters and digits, in lower case: "Gene start (bp)" is genestartbp."""
    return re.sub(r"[^a-z0-9]", "", title.lower())


def named(header: list[str]) -> Named | None:
    """Find the region among the keys of a `header`. Of several, it is the first that is not a gene's."""
    if "path" in header:  # a manifest
        return None
    found = [one for one in (_plain(header), _with_affix(header)) if one]
    return min(found, key=lambda one: _rank(header, one.where[1]), default=None)


def _rank(header: list[str], index: int) -> tuple[bool, int]:
    return _OF_GENE.search(header[index]) is not None, index


def _plain(header: list[str]) -> Named | None:
    def first(title: re.Pattern[str]) -> int | None:
        fitting = (k for k, key in enumerate(header) if title.fullmatch(key))
        return min(fitting, key=lambda k: _rank(header, k), default=None)

    contig, start, stop = map(first, (CONTIG, _START, _STOP))
    if start is None and stop is None:
        start = stop = first(_POINT)
    return None if contig is None or start is None or stop is None else Named(header, (contig, start, stop))


def _with_affix(header: list[str]) -> Named | None:
    """Find three titles such as peak_chr, peak_start and peak_end, and take that affix off all that have it."""
    columns = {key: k for k, key in reversed(list(enumerate(header)))}
    starts = (k for k, key in enumerate(header) if "start" in key and key != "start" and len(key) < _LONGEST)
    for start in sorted(starts, key=lambda k: _rank(header, k)):
        before, _, after = header[start].partition("start")
        contig, stop = (
            next((columns[key] for word in words if (key := before + word + after) in columns), None)
            for words in (_CONTIGS, ("end", "stop"))
        )
        if contig is not None and stop is not None and not (after and re.fullmatch(UNIT, after)):
            affixed = re.compile(f"{before}(.+){after}")
            own = {k: found[1] for k, key in enumerate(header) if (found := affixed.fullmatch(key))}
            taken = set(own.values())
            if any("start" in key for key in header[:start]):  # A bare strand belongs to that other region.
                taken.add("strand")
            keys = [own.get(k, f"other{key}" if key in taken else key) for k, key in enumerate(header)]
            return Named(keys, (contig, start, stop))
    return None
