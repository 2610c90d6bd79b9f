"""Which titles of a header name the contig, the start and the stop."""

import re

UNIT = r"(?:bp|[01]based|(?:hg|mm|dm|ce|rn|grc[hmz]|danrer|saccer|tair)\d+)*"
"""What may follow a title, as in "Start (hg38, 1-based)"."""
MADE_UP = re.compile(r"(v|x|col|column|unnamed)?\d*|\d+usercol")
"""The titles that R, pandas, spreadsheets and bedtools give to columns that have none."""
OF_GENE = re.compile("gene|tx|transcript|feat|exon|cds|closest|nearest")

_CONTIGS = ("chr", "chrom", "chrm", "chromosome", "seqname", "seqnames", "seqid", "contig", "scaffold", "space")
CONTIG = re.compile(rf"({'|'.join(_CONTIGS)}|(chr|chrom|chromosome|geno|sequence)(scaffold)?name){UNIT}")
_START, _STOP = (
    re.compile(rf"(chr|chrom|chromosome|geno|peak|region|tx|gene)?({words})(pos|position|coord|coordinate)?{UNIT}")
    for words in ("start|begin", "end|stop")
)
_AFFIXED = re.compile("(.{0,50}?)(?:start|begin)(.{0,50}?)(?:[01]based)?")
_POINT = re.compile(rf"((abs)?summit|pos|position){UNIT}")


def named(header: list[str], known_contig: int | None = None) -> list[tuple[int, int, int]]:
    """Give the columns of contig, start and stop of each region that the keys of a `header` name.

    Titles with one affix, such as peak_chr, peak_start and peak_end, belong together. A start and stop with an
    unusual affix count only if they have their own contig, or one is known. One column of positions stands for both.
    """
    columns = {re.sub("[01]based$", "", key): k for k, key in reversed(list(enumerate(header)))}
    contig, stop, point = (
        next((k for k, key in enumerate(header) if title.fullmatch(key)), None) for title in (CONTIG, _STOP, _POINT)
    )
    found = []
    for start, key in enumerate(header):
        if parts := _AFFIXED.fullmatch(key):
            own_contig, own_stop = (
                next((columns[key] for word in words if (key := parts[1] + word + parts[2]) in columns), usual)
                for words, usual in zip(
                    (_CONTIGS, ("end", "stop")),
                    (contig, stop) if _START.fullmatch(key) else (known_contig, None),
                    strict=True,
                )
            )
            if own_contig is not None and own_stop is not None:
                found.append((own_contig, start, own_stop))
    if not found and stop is None and contig is not None and point is not None:
        found.append((contig, point, point))
    return [] if "path" in header else found  # a manifest


def without_affix(header: list[str], where: tuple[int, int, int] | int) -> list[str]:
    """Take the affix of the region at `where` off all titles that have it, so that peak_strand is its strand."""
    if isinstance(where, int) or not header or not (parts := _AFFIXED.fullmatch(header[where[1]])):
        return header
    if not any(parts.groups()) or header[where[0]] not in (parts[1] + word + parts[2] for word in _CONTIGS):
        return header
    own = {
        k: "".join(found.groups(""))
        for k, key in enumerate(header)
        if (found := re.fullmatch(f"{parts[1]}(.+){parts[2]}([01]based)?", key))
    }
    taken = set(own.values())
    if any("start" in key for key in header[: where[1]]):  # A bare strand belongs to that other region.
        taken.add("strand")
    return [own.get(k, f"other{key}" if key in taken else key) for k, key in enumerate(header)]
