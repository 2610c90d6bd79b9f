"""Which files of a folder are datasets."""

import logging
import posixpath
import re

from motifdask.core.errors import InputError
from motifdask.core.wording import first_few
from motifdask.files import locations
from motifdask.files.text import COMPRESSED, read_head
from motifdask.formats.regions.peaks import looks_like_peaks
from motifdask.formats.sequences import parquet
from motifdask.formats.sequences.fasta import looks_like_fasta
from motifdask.formats.sequences.fastq import looks_like_fastq

_KINDS = {
    "fasta": re.compile(rf"(?i)\.(fa|fasta|fna|ffn|fsa|fas|mfa|s|seq|fq|fastq|2bit)({COMPRESSED})*$"),
    "bed": re.compile(rf"(?i)\.(bed|narrowpeak|broadpeak|gappedpeak|gff|gff3|gtf)({COMPRESSED})*$"),
}
_SIDECAR = re.compile(r"(?i)(\.(fai|gzi|tbi|bak|orig|md5)|~)$")
_SHOWN = 5


def kind_by_name(location: str) -> str | None:
    """Give "fasta" for sequences or "bed" for regions if the extension says so. That spares opening many files."""
    return next((kind for kind, pattern in _KINDS.items() if pattern.search(location)), None)


def dataset_files(folder: str, genome: str | None) -> list[locations.Entry]:
    """List the files of sequences or peaks in `folder`, and tell the user which others there are.

    Without a `genome`, BED files count only if there is nothing else.
    """
    entries = locations.entries(folder)
    kinds = [None if entry.location == genome else _kind(entry) for entry in entries]
    wanted = {"fasta", "parquet"} | ({"bed"} if genome or not {"fasta", "parquet"} & set(kinds) else set())
    found = [entry for entry, kind in zip(entries, kinds, strict=True) if kind in wanted]
    others = [
        posixpath.basename(entry.location) + ("/" if entry.is_folder else "")
        for entry, kind in zip(entries, kinds, strict=True)
        if kind not in wanted
    ]
    listed = first_few([repr(name) for name in others], _SHOWN)
    if not found:
        raise InputError(f"{folder}: the folder holds no FASTA file" + (f", only {listed}" if others else ""))
    if others:
        logging.getLogger("motifdask").info("%s: not taken as datasets: %s", folder, listed)
    return found


def _kind(entry: locations.Entry) -> str | None:
    name = posixpath.basename(entry.location)
    if entry.is_folder or name.startswith((".", "~$")) or _SIDECAR.search(name):
        return None
    if kind := kind_by_name(name):
        return kind
    try:
        if parquet.is_parquet(entry.location):
            return "parquet" if parquet.find_datasets(entry.location) else None
        head = read_head(entry.location)
    except InputError:
        return None
    return "fasta" if looks_like_fasta(head) or looks_like_fastq(head) else "bed" if looks_like_peaks(head) else None
