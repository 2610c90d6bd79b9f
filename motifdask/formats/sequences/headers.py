"""The place in a genome that a FASTA header may hold."""

import re

_SPAN = r"(?P<start>[0-9]{1,12})[-_](?P<stop>[0-9]{1,12})(?![0-9])"
_FORMS = [
    re.compile(form)
    for form in (
        # UCSC
        rf"\S*+ range=(?P<contig>\S+):{_SPAN}(?:.*? strand=(?P<strand>[-+]))?",
        # Ensembl
        r"(?:\S*+ ){0,2}[a-z_]+:[^\s:]*:(?P<contig>[^\s:]+):"
        r"(?P<start>[0-9]{1,12}):(?P<stop>[0-9]{1,12}):(?P<strand>-?)1\b",
        # NCBI, on the minus strand
        r"(?P<contig>[^\s:]+):(?P<strand>c)(?P<stop>[0-9]{1,12})-(?P<start>[0-9]{1,12})\b",
        # bedtools, samtools and Bioconductor, perhaps after a name
        rf"(?:\S*?(?:::|\||\s))??(?P<contig>[^\s:|]+):{_SPAN}(?:[:_ ]?\(?(?P<strand>[-+]|/rc)(?![0-9]))?",
        # seqkit
        rf"(?P<contig>[^\s:]+)_{_SPAN}:(?P<strand>[-+.])(?:\s|$)",
        # Galaxy and RSAT
        rf"(?:\S*?_)??(?P<contig>chr[^\s:]+?)[-_]{_SPAN}(?:[:_]?\(?(?P<strand>[-+]))?\)?\.?(?:\s|$|:)",
    )
]
_LONGEST = 300


def place_in(header: str, length: int) -> tuple[str, int, str] | None:
    """Give the contig, 0-based start and strand in the header of a sequence of this `length`, if they fit it.

    The length tells whether the start counts from 0, as bedtools writes it, or from 1, as the others do.
    A sequence that has the name of its contig gets no place, or its own positions would pass for the genome's.
    """
    for form in _FORMS:
        if found := form.match(header[:_LONGEST]):
            start, stop = int(found["start"]), int(found["stop"])
            if stop - length in (start, start - 1) and stop >= length and not header.startswith(f"{found['contig']} "):
                contig = found["contig"].removesuffix("_sliding")  # seqkit's windows
                return contig, stop - length, "-" if found["strand"] in ("-", "c", "/rc") else "+"
    return None
