"""BED and narrowPeak files, and the stretches of a genome that they name."""

import math
import re
from collections import Counter
from typing import NamedTuple

from motifdask.core.errors import InputError
from motifdask.core.limits import MAX_SEARCH_BASES
from motifdask.core.options.base import Options
from motifdask.files.text import read_text
from motifdask.formats.regions import genome
from motifdask.formats.regions.bed_lines import bed_rows, looks_like_bed
from motifdask.formats.sequences.records import Records, unique_names

__all__ = ["looks_like_bed", "read_peaks"]

_WHOLE = re.compile(r"-?\d+(?:[.,]0{1,2})?")
_GROUPED = re.compile(r"\d{1,3}([,.' \xa0\u202f])\d{3}(?:\1\d{3})*")
_SCIENTIFIC = re.compile(r"\d(?:[.,]\d+)?e\+?\d{1,2}", re.IGNORECASE)
_COMPLEMENT = str.maketrans("ACGTURYKMBDHVacgturykmbdhv", "TGCAAYRMKVHDBtgcaayrmkvhdb")
_SUMMIT = 9
"""The column of narrowPeak that holds the summit's offset from the start, or -1."""
_WITH_BLOCKS = (12, 15)
"""The columns of BED12 and gappedPeak, where that one is a count of blocks."""


class Peak(NamedTuple):
    """One line of the file."""

    contig: str
    start: int
    stop: int
    name: str
    strand: str
    summit: int  # in the contig; the middle if the file gives none
    has_summit: bool
    strengths: tuple[float | None, ...]  # the measures that the line may have, the best first


def parse_peaks(text: str, location: str, notes: list[str]) -> list[Peak]:
    """Read the peaks in `text`, which came from the file at `location`."""
    peaks = []
    for line, cells in bed_rows(text, notes):
        place = f"{location}, line {line}"
        if len(cells) < 3 or not cells[0]:
            raise InputError(f"{place}: a line of BED needs a contig, a start and a stop")
        start, stop = _number(cells[1], "start", place), _number(cells[2], "stop", place)
        if not 0 <= start <= stop:
            raise InputError(f"{place}: the start ({start}) is {'negative' if start < 0 else 'after the stop'}")
        offset = _summit(cells, stop - start, place)
        name = "_".join(cells[3].split()) if len(cells) > 3 and cells[3] != "." else ""
        strand = "-" if len(cells) > 5 and cells[5] == "-" else "+"
        summit = start + offset if offset >= 0 else (start + stop) // 2
        strengths = tuple(
            _real(cells[k]) if len(cells) > k and (k == 4 or len(cells) in (9, 10)) else None for k in (6, 4)
        )
        name = name or f"{cells[0]}:{start}-{stop}"
        peaks.append(Peak(cells[0], start, stop, name, strand, summit, offset >= 0, strengths))
    if not peaks:
        raise InputError(f"{location}: the file lists no peak")
    return peaks


def read_peaks(location: str, options: Options) -> Records:
    """Cut the peaks at `location` out of the genome. A peak on the minus strand is read on that strand."""
    notes: list[str] = []
    peaks = parse_peaks(read_text(location), location, notes)
    if options.genome is None:
        raise InputError(f"{location}: BED holds places, not bases. Give the genome's FASTA file with --genome.")
    spans = [_span(peak, options.size) for peak in peaks]
    if (total := sum(stop - start for start, stop in spans)) > MAX_SEARCH_BASES:
        raise InputError(f"{location}: the peaks have {total:,} bases, more than the limit of {MAX_SEARCH_BASES:,}")
    wanted = [(peak.contig, max(start, 0), stop) for peak, (start, stop) in zip(peaks, spans, strict=True)]
    texts, lengths = genome.fetch(options.genome, wanted)
    strangers = Counter(peak.contig for peak in peaks if peak.contig not in lengths)
    if strangers.total() == len(peaks):
        raise InputError(f"{location}: none of its contigs is in {options.genome}: {_mismatch(strangers, lengths)}")
    headers, kept, places, troubles = [], [], [], Counter[str]()
    used, summits = [], []
    for peak, (start, stop), text in zip(peaks, spans, texts, strict=True):
        if peak.contig not in lengths:
            continue
        if start == stop:
            troubles["left out: no bases between start and stop"] += 1
        elif peak.start >= lengths[peak.contig] or not text:
            troubles["left out: beyond the end of the contig (is the genome the right assembly?)"] += 1
        else:
            if len(text) < stop - start:
                troubles["cut short at the end of a contig"] += 1
            headers.append(peak.name)
            kept.append(text[::-1].translate(_COMPLEMENT) if peak.strand == "-" else text)
            places.append((peak.contig, max(start, 0), peak.strand))
            used.append(peak)
            offset = min(max(peak.summit - max(start, 0), 0), len(text) - 1)
            summits.append(len(text) - 1 - offset if peak.strand == "-" else offset)
    if strangers:
        troubles[f"left out: the contig is not in the genome ({_mismatch(strangers, lengths)})"] = strangers.total()
    notes += [f"{count:,} of {len(peaks):,} peaks {trouble}" for trouble, count in troubles.items()]
    if not kept:
        raise InputError(f"{location}: no peak is left: {'; '.join(notes)}")
    has_summits = any(peak.has_summit for peak in used)
    return Records(
        unique_names(headers), headers, kept, places, notes, summits if has_summits else None, _strengths(used)
    )


def _strengths(peaks: list[Peak]) -> list[float] | None:
    for measure in zip(*(peak.strengths for peak in peaks), strict=True):
        if None not in measure and len(set(measure)) > 1:
            return list(measure)
    return None


def _real(cell: str) -> float | None:
    try:
        return value if math.isfinite(value := float(cell)) else None
    except ValueError:
        return None


def _summit(cells: list[str], length: int, place: str) -> int:
    """Give the summit's offset from the start, or -1."""
    if len(cells) <= _SUMMIT or len(cells) in _WITH_BLOCKS or (cell := cells[_SUMMIT]) == ".":
        return -1
    if len(cells) > _SUMMIT + 1:  # IDR and others add columns to narrowPeak, but it may be something else.
        return int(cell) if cell.isdecimal() and len(cell) < 19 and int(cell) <= length else -1
    if (offset := _number(cell, "summit", place)) > length:
        raise InputError(
            f"{place}: the summit ({offset}) lies outside the peak. "
            "With ten columns the file is narrowPeak, whose last column counts from the peak's start."
        )
    return offset


def _span(peak: Peak, size: int | None) -> tuple[int, int]:
    return (peak.start, peak.stop) if size is None else (peak.summit - size // 2, peak.summit - size // 2 + size)


def _number(cell: str, column: str, place: str) -> int:
    if len(cell) < 19:
        if cell.isdecimal():
            return int(cell)
        if _WHOLE.fullmatch(cell):
            return int(re.split("[.,]", cell)[0])
        if _GROUPED.fullmatch(cell):
            return int(re.sub(r"\D", "", cell))
        if _SCIENTIFIC.fullmatch(cell):
            if "e" in cell:  # R writes 100000 as 1e+05, and only when that is exact.
                return round(float(cell.replace(",", ".")))
            raise InputError(f"{place}: the {column} {cell} looks rounded by a spreadsheet. Save it with all digits.")
    raise InputError(f"{place}: the {column} must be a whole number, not {cell[:40]!r}")


def _mismatch(strangers: Counter[str], contigs: dict[str, int]) -> str:
    """Say how the names of the peaks' contigs differ from the genome's."""

    def plain(name: str) -> str:
        return name.lower().removeprefix("chr").replace("mt", "m")

    def some(names: list[str]) -> str:
        return ", ".join(map(repr, names[:3])) + (", ..." if len(names) > 3 else "")

    spelled = {plain(name): name for name in contigs}
    for name in strangers:
        if plain(name) in spelled:
            return f"the contig names differ: the peaks have {name!r} where the genome has {spelled[plain(name)]!r}"
    return f"the peaks name {some(list(strangers))} and the genome has {some(list(contigs))}"
