"""The work of `scan`."""

import functools
import itertools
import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import polars as pl

from motifdask.core import matrices
from motifdask.core.arrays import Array
from motifdask.core.errors import InputError
from motifdask.core.motif import Motif
from motifdask.core.options.scan import ScanOptions
from motifdask.core.wording import counted
from motifdask.files import locations
from motifdask.files.text import read_head
from motifdask.formats.inputs.source import Source
from motifdask.formats.sequences.background import read_background
from motifdask.formats.sequences.fasta import looks_like_fasta
from motifdask.methods.scanning.pvalues import with_pseudocount
from motifdask.methods.scanning.scan import Best, Block, ScanHits, Scorer, make_scorer, scan_block
from motifdask.queries.predictions import Tables
from motifdask.steps.base import Rows, Step, Work
from motifdask.steps.motif_input import load_motifs, motif_digest, motifs_of, require_motifs
from motifdask.steps.scan import blocks as scan_input
from motifdask.steps.scan import tables as scan_tables
from motifdask.steps.scan import views

_SECONDS = 2e-10
"""For one base under one strand of one motif."""
_MOST_BLOCKS = 8
"""In one task, which bounds what the client holds for each worker."""


class Scan(Step[ScanOptions]):
    """Fits all its tables. It stores the sequences' names and lengths, not their bases."""

    defaults = ScanOptions()
    fitted = ("motifs", "sites", "scans")
    takes_motifs = True
    kernels = ""
    explain = staticmethod(views.explain)
    listed = staticmethod(views.listed)

    def seconds(self, source: Source, options: ScanOptions) -> float:
        """Guess from the size and the number of motifs. Reading is left out: workers do not speed it up."""
        try:
            count = len(load_motifs(options.motif, source.name)) if options.motif else 2
        except InputError:
            count = 0
        return 0.01 + count * (0.001 + _SECONDS * source.size * options.strand_count)

    def prepare(self, options: ScanOptions, *, chained: bool) -> None:
        """Require motifs."""
        require_motifs(options, chained=chained)

    def check(self, work: Work[ScanOptions]) -> None:
        """Require readable motifs. The digest reads all else."""
        motifs_of(work)

    def fit(self, work: Work[ScanOptions]) -> Rows:
        """Scan block by block."""
        options, motifs, background = work.options, motifs_of(work), _background(work)
        scorers = [
            make_scorer(with_pseudocount(motif, options.pseudocount, background), background, options.p_value)
            for motif in motifs
        ]
        best, windows = _scan(work, scorers)
        hits, notes = best.hits(), work.dataset.notes
        if best.below < math.inf:
            notes.append(f"more than {options.max_sites:,} sites (--max-sites): kept those with p < {best.below:.3g}")
        if weak := [motif.name for motif, scorer in zip(motifs, scorers, strict=True) if not len(scorer.tail)]:
            notes.append(f"{counted(len(weak), 'motif')} too short for any word to reach --p-value (first: {weak[0]})")
        if wide := [motif.name for motif, count in zip(motifs, windows, strict=True) if not count]:
            notes.append(f"{counted(len(wide), 'motif')} wider than any stretch without N (first: {wide[0]})")
        sites = scan_tables.sites(hits, scorers, windows, work.dataset.remembered(scan_input.survey), options.q_value)
        found = np.bincount(sites["rank"].to_numpy() - 1, minlength=len(motifs))
        return {
            "motifs": scan_tables.motif_rows(motifs, found, background),
            "scans": scan_tables.scan_rows(motifs, scorers, windows, found, best.below),
            "sites": sites,
        }

    def digest(self, work: Work[ScanOptions]) -> str:
        """Sum up the sequences, the motifs and the background."""
        given = motif_digest([*motifs_of(work), Motif("", _background(work))])
        return work.dataset.remembered(scan_input.survey).digest + given

    def describe(self, work: Work[ScanOptions]) -> tuple[dict[str, Any], list[str]]:
        """Describe the sequences without their bases."""
        records, lengths, *_ = work.dataset.remembered(scan_input.survey)
        columns = {"sequence": records.names, "position": range(len(lengths)), "header": records.headers}
        columns |= {"length": lengths}
        if records.places:
            columns |= zip(("chrom", "chrom_start", "chrom_strand"), zip(*records.places, strict=True), strict=True)
        return columns, [*records.notes, *work.dataset.notes]

    def report_tables(self, tables: Tables) -> dict[str, pl.LazyFrame]:
        """Give the thresholds."""
        return {"scans": tables("scans")}


def _background(work: Work[ScanOptions]) -> Array:
    """Give the one set of base frequencies under which the whole dataset is scored."""
    options, dataset = work.options, work.dataset
    if options.background == "uniform":
        return matrices.UNIFORM
    if options.background and not looks_like_fasta(read_head(options.background)):
        counts = read_background(options.background)
    elif options.background:
        stamp = locations.entry(options.background).stamp
        counts = scan_input.survey_file(options.background, stamp, options.mask_lowercase).counts + 1.0
    elif options.control != "shuffle" and dataset.control:
        counts = dataset.control.base_frequencies(1)
    else:
        counts = dataset.remembered(scan_input.survey).counts + 1.0
    counts = counts + counts[::-1] if options.strand_count == 2 else counts
    return counts / float(counts.sum())


def _scan(work: Work[ScanOptions], scorers: Sequence[Scorer]) -> tuple[Best, Array]:
    """Hand the blocks to the workers in waves, so that only a few are in memory."""
    options, workers = work.options, work.runner.workers
    blocks = scan_input.blocks(work.dataset, max(len(scorer.levels) for scorer in scorers) - 1)
    in_a_second = 1 / (_SECONDS * scan_input.BLOCK * len(scorers) * options.strand_count)
    bases = sum(work.dataset.remembered(scan_input.survey).lengths)
    size = math.ceil(min(in_a_second, bases / scan_input.BLOCK / workers, _MOST_BLOCKS)) if workers > 1 else 1
    tasks = iter(lambda: list(itertools.islice(blocks, size)), [])
    best, windows = Best(options.max_sites), np.zeros(len(scorers), np.int64)
    while wave := list(itertools.islice(tasks, 2 * workers)):
        task = functools.partial(_task, scorers, options, best.below)
        for hits, below, counts in work.runner.map(task, wave):
            best.add(hits, below)
            windows += counts
    return best, windows


def _task(
    scorers: Sequence[Scorer], options: ScanOptions, below: float, blocks: list[Block]
) -> tuple[ScanHits, float, Array]:
    best, windows = Best(options.max_sites), np.zeros(len(scorers), np.int64)
    for block in blocks:
        hits, below, counts = scan_block(scorers, options.strand_count, best.limit, below, block)
        best.add(hits, below)
        below = best.below
        windows += counts
    return best.hits(), best.below, windows


STEP = Scan()
