"""Six outside motif finders, each run on one dataset and read back as a finder of the vote."""

import itertools
import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

from motifdask.core.errors import InputError
from motifdask.core.options.vote import VoteOptions
from motifdask.core.sequences import Sequences
from motifdask.formats.finders import parse_results
from motifdask.formats.finders.placing import Placed, Placer
from motifdask.formats.finders.reported import Reported
from motifdask.methods.finders.base import Problem, Proposal
from motifdask.pipelines.outside_imports import proposal_of
from motifdask.pipelines.outside_process import ProgramError, Scratch, scratch

_INPUT, _CONTROL = "input.fa", "control.fa"
_SHORTEST, _LONGEST = 8, 5000
"""MEME refuses a shorter sequence, and the older programs have buffers of fixed size."""
_USUAL_WIDTHS = (12, 8, 16)
_TRIES = 40


class _Job(NamedTuple):
    place: Scratch
    options: VoteOptions
    motifs: int  # how many are wanted
    widest: int  # that fits into the sequences
    control: str | None

    @property
    def widths(self) -> list[int]:
        """The widths to try with a program that takes only one."""
        return list(dict.fromkeys(min(max(width, self.options.min_width), self.widest) for width in _USUAL_WIDTHS))

    @property
    def each(self) -> int:
        """The motifs wanted of each of those widths."""
        return math.ceil(self.motifs / len(self.widths))

    @property
    def both(self) -> bool:
        return self.options.strand_count == 2


def _meme(job: _Job) -> Iterator[str]:
    model = {"oops": "oops", "tcm": "anr"}.get(job.options.model, "zoops")
    widths = ["-minw", job.options.min_width, "-maxw", job.widest]
    more = ["-nmotifs", job.motifs, "-seed", job.options.seed % 2**31, *["-revcomp"] * job.both]
    yield job.place.run("meme", _INPUT, "-dna", "-mod", model, *widths, *more, "-text", "-nostatus")


def _streme(job: _Job) -> Iterator[str]:
    low, high = (min(max(width, 3), 30) for width in (job.options.min_width, job.widest))
    more = ["--nmotifs", job.motifs, "--seed", job.options.seed % 2**31, *["--n", job.control] * bool(job.control)]
    alphabet = "--dna" if job.both else "--rna"  # This is its way to search one strand.
    yield job.place.run("streme", "--p", _INPUT, alphabet, "--minw", low, "--maxw", high, *more, "--text")


def _bioprospector(job: _Job) -> Iterator[str]:
    # Its best tries are mostly one motif over again, so all are asked for and the repeats left out.
    more = ["-r", _TRIES, "-n", _TRIES, "-d", job.options.strand_count, *["-b", job.control] * bool(job.control)]
    for width in job.widths:
        job.place.run("BioProspector", "-i", _INPUT, "-W", width, "-o", f"{width}.txt", *more)
        yield job.place.read(f"{width}.txt")


def _mdmodule(job: _Job) -> Iterator[str]:
    more = ["-r", job.each, "-a", 1, "-g", 1, *["-b", job.control] * bool(job.control)]
    for width in job.widths:
        job.place.run("MDmodule", "-i", _INPUT, "-w", width, "-o", f"{width}.txt", *more)
        yield job.place.read(f"{width}.txt")


def _motifsampler(job: _Job) -> Iterator[str]:
    job.place.run("CreateBackgroundModel", "-f", job.control or _INPUT, "-b", "background", "-o", 1)
    for width in job.widths:
        more = ["-w", width, "-n", job.each, "-s", int(job.both), "-o", f"{width}.gff", "-m", f"{width}.matrices"]
        job.place.run("MotifSampler", "-f", _INPUT, "-b", "background", *more)
        yield job.place.read(f"{width}.gff")


def _improbizer(job: _Job) -> Iterator[str]:
    more = ["rcToo=on"] * job.both + [f"bad={job.control}"] * bool(job.control)
    yield job.place.run("ameme", f"good={_INPUT}", f"numMotifs={job.motifs}", "maxOcc=1", "ignoreLocation=on", *more)


class Program(NamedTuple):
    """How to run one outside finder."""

    commands: tuple[str, ...]  # that must be on PATH
    outputs: Callable[[_Job], Iterator[str]]


PROGRAMS = {
    "meme": Program(("meme",), _meme),
    "streme": Program(("streme",), _streme),
    "bioprospector": Program(("BioProspector",), _bioprospector),
    "mdmodule": Program(("MDmodule",), _mdmodule),
    "motifsampler": Program(("MotifSampler", "CreateBackgroundModel"), _motifsampler),
    "improbizer": Program(("ameme",), _improbizer),
}


def run_program(name: str, problem: Problem) -> Iterator[Proposal]:
    """Be the finder called `name`. Raises ProgramError if the program fails."""
    options = problem.options
    pieces = _pieces(problem.sequences, options.min_width)
    if not pieces:
        raise ProgramError(f"no sequence has the {_SHORTEST} bases that outside finders need")
    texts = [text for _, _, text in pieces]
    given = Sequences.from_texts(texts)
    with scratch(options.time_limit) as place:
        place.write_fasta(_INPUT, texts)
        others = [text for _, _, text in _pieces(problem.control, 0)] if problem.control else []
        control = place.write_fasta(_CONTROL, others) if others else None
        count, widest = min(options.outside_motifs, options.keep), min(options.max_width, given.longest_run())
        outputs = list(PROGRAMS[name].outputs(_Job(place, options, count, widest, control)))
    placer = Placer(given)
    try:
        lists = [_distinct(parse_results(output, f"the output of {name}"), placer) for output in outputs]
    except InputError as error:  # The fault is the program's, so the vote goes on.
        raise ProgramError(str(error)) from None
    for motif, sites in [one for same_rank in itertools.zip_longest(*lists) for one in same_rank if one][:count]:
        moved = [(pieces[k][0], pieces[k][1] + start, pieces[k][1] + stop, strand) for k, start, stop, strand in sites]
        yield proposal_of(problem, motif, moved if options.strand_count == 2 else _one_strand(moved))


def _distinct(motifs: list[Reported], placer: Placer) -> list[tuple[Reported, list[Placed]]]:
    """Place the sites of `motifs`, and leave out a motif whose sites are those of an earlier one."""
    kept: dict[object, tuple[Reported, list[Placed]]] = {}
    for number, motif in enumerate(motifs):
        sites = [placer.place(site) for site in motif.sites]
        kept.setdefault(frozenset(site[:3] for site in sites) or number, (motif, sites))
    return list(kept.values())


def _pieces(sequences: Sequences, shortest: int) -> list[tuple[int, int, str]]:
    """Cut the sequences to a size that every program takes: each piece's sequence, offset and text."""
    pieces = []
    for index in range(len(sequences)):
        text = sequences.text(index)
        for offset in range(0, len(text), _LONGEST):
            piece = text[offset : offset + _LONGEST]
            if max(map(len, piece.split("N"))) >= max(shortest, _SHORTEST):
                pieces.append((index, offset, piece))
    return pieces


def _one_strand(sites: list[Placed]) -> list[Placed]:
    """Keep the sites of the commoner strand, read forward. MDmodule always searches both."""
    common = max("+-", key=[site[3] for site in sites].count)
    return [(index, start, stop, "+") for index, start, stop, strand in sites if strand == common]
