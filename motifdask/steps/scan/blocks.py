"""The sequences of a scan. A large FASTA file is streamed twice: to survey it, then to scan it."""

import functools
import hashlib
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from motifdask.core.arrays import Array
from motifdask.core.errors import InputError
from motifdask.core.sequences import encode
from motifdask.core.wording import counted
from motifdask.files.streams import Piped
from motifdask.formats.sequences.letters import is_rna
from motifdask.formats.sequences.pieces import hard_masked, stream_pieces
from motifdask.formats.sequences.records import Records, make_records
from motifdask.methods.scoring.scan import Block
from motifdask.steps.dataset import SIZE_UNUSED, Dataset

STREAMED_FROM = 1_000_000
"""The size in bases from which a FASTA file is not read whole."""
BLOCK = 1 << 20
"""Bases in a block."""
KEPT_BASES, KEPT_LENGTH = 30_000_000, 10_000
"""The bases of peaks are stored, for `spacing` and the report: up to so many in all, and in one sequence."""
_ALWAYS_KEPT = 1_000_000


class Survey(NamedTuple):
    """All that a scan must know before it starts."""

    records: Records  # a streamed file's texts are not in it
    lengths: list[int]
    bounds: Array  # where each starts when they are laid end to end, each followed by an unknown base
    counts: Array  # of A, C, G and T
    digest: str
    rna: bool
    bases: list[str] | None  # if they are to be stored


def survey(dataset: Dataset) -> Survey:
    """Name and measure the sequences, and count their bases."""
    if _is_streamed(dataset):
        if dataset.options.size:
            dataset.notes.append(SIZE_UNUSED)
        return survey_file(dataset.source.location, dataset.source.stamp, dataset.options.mask_lowercase)
    records = dataset.records
    return _survey(
        records,
        records.texts,
        [len(text) for text in records.texts],
        *_digested(_texts(dataset)),
        rna=is_rna(records.texts),
    )


@functools.lru_cache(2)
def survey_file(location: str, _stamp: str, mask: bool) -> Survey:
    """Survey a FASTA file of any size."""
    headers: list[str] = []
    kept: list[list[str]] = []
    size, longest = 0, 0
    lengths: list[int] = []
    tally, ambiguous, has_t, has_u = Counter[str](), 0, False, False

    def noted() -> Iterator[tuple[str | None, str]]:
        nonlocal ambiguous, has_t, has_u, size, longest
        for header, text in stream_pieces(location, tally):
            if header is not None:
                headers.append(header)
                lengths.append(0)
            lengths[-1] += len(text)
            size, longest = size + len(text), max(longest, lengths[-1])
            if not _are_kept(size, longest):
                kept.clear()
            elif header is None:
                kept[-1].append(text)
            else:
                kept.append([text])
            ambiguous += len(text.encode().translate(None, b"ACGTUNXacgtunx"))
            if not has_t:
                has_t, has_u = "T" in text or "t" in text, has_u or "U" in text or "u" in text
            yield header, text

    counts, digest = _digested(_joined(noted(), mask))
    records = make_records(headers, ["N" if length else "" for length in lengths], location, tally, lengths=lengths)
    if ambiguous:
        records.notes.insert(1 if tally["gaps"] else 0, f"{counted(ambiguous, 'IUPAC ambiguity letter')} treated as N")
    texts = [hard_masked(text) if mask else text for text in map("".join, kept) if text]
    return _survey(records, texts, list(filter(None, lengths)), counts, digest, rna=has_u and not has_t)


def blocks(dataset: Dataset, size: int, overlap: int) -> Iterator[Block]:
    """Cut the sequences, laid end to end, into blocks of `size` that each run `overlap` bases into the next."""
    origin, left = 0, np.empty(0, np.uint8)
    for text in _texts(dataset):
        left = np.concatenate([left, encode(text)])
        while len(left) >= size + overlap:
            yield Block(origin, size, left[: size + overlap])
            origin, left = origin + size, left[size:]
    yield Block(origin, len(left), left)


def _are_kept(size: int, longest: int) -> bool:
    return size <= _ALWAYS_KEPT or (size <= KEPT_BASES and longest <= KEPT_LENGTH)


def _is_streamed(dataset: Dataset) -> bool:
    if dataset.source.size < STREAMED_FROM or isinstance(dataset.source.location, Piped):
        return False
    try:
        next(stream_pieces(dataset.source.location))
    except InputError:
        return False  # It is in another format, or the ordinary reader will say what is wrong.
    return True


def _texts(dataset: Dataset) -> Iterator[str]:
    if _is_streamed(dataset):
        return _joined(stream_pieces(dataset.source.location), dataset.options.mask_lowercase)
    return _joined((("", text) for text in dataset.records.texts), False)


def _joined(pieces: Iterable[tuple[str | None, str]], mask: bool) -> Iterator[str]:
    """Join pieces into texts of a block or more, with an N after each sequence that has letters."""
    pending, size, open_ended = [], 0, False
    for header, text in pieces:
        if header is not None and open_ended:
            pending.append("N")
        open_ended = bool(text) or (open_ended and header is None)
        pending.append(hard_masked(text) if mask else text)
        if (size := size + len(text) + 1) >= BLOCK:
            yield "".join(pending)
            pending, size = [], 0
    yield "".join([*pending, "N"] if open_ended else pending)


def _digested(texts: Iterable[str]) -> tuple[Array, str]:
    counts, digest = np.zeros(4, np.int64), hashlib.sha256()
    for codes in map(encode, texts):
        counts += [np.count_nonzero(codes == base) for base in range(4)]
        digest.update(codes.data)
    return counts, digest.hexdigest()


def _survey(records: Records, texts: list[str], lengths: list[int], counts: Array, digest: str, *, rna: bool) -> Survey:
    whole = hashlib.sha256(repr((records.names, records.places, digest)).encode(errors="replace"))
    bounds = np.cumsum([0, *lengths[:-1]]) + np.arange(len(lengths))
    return Survey(
        records,
        lengths,
        bounds,
        counts,
        whole.hexdigest()[:32],
        rna,
        texts if _are_kept(sum(lengths), max(lengths)) else None,
    )
