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
from motifdask.steps.vote.outside.imports import proposal_of
from motifdask.steps.vote.outside.process import ProgramError, Scratch, scratch

_INPUT, _CONTROL = "input.fa", "control.fa"
_SHORTEST, _LONGEST = 8, 5000
"""MEME refuses a shorter sequence, and the older programs have buffers of fixed size."""
_USUAL_WIDTHS = (12, 8, 16)
_TRIES = 40


class _Call(NamedTuple):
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

    def control_after(self, flag: str) -> list[str]:
        """Give the arguments that name the control, if there is one."""
        return [flag, self.control] if self.control else []


def _meme(call: _Call) -> Iterator[str]:
    model = {"oops": "oops", "tcm": "anr"}.get(call.options.model, "zoops")
    widths = ["-minw", call.options.min_width, "-maxw", call.widest]
    more = ["-nmotifs", call.motifs, "-seed", call.options.seed % 2**31, *(["-revcomp"] if call.both else [])]
    yield call.place.run("meme", _INPUT, "-dna", "-mod", model, *widths, *more, "-text", "-nostatus")


def _streme(call: _Call) -> Iterator[str]:
    low, high = (min(max(width, 3), 30) for width in (call.options.min_width, call.widest))
    more = ["--nmotifs", call.motifs, "--seed", call.options.seed % 2**31, *call.control_after("--n")]
    alphabet = "--dna" if call.both else "--rna"  # This is its way to search one strand.
    yield call.place.run("streme", "--p", _INPUT, alphabet, "--minw", low, "--maxw", high, *more, "--text")


def _bioprospector(call: _Call) -> Iterator[str]:
    # Its best tries are mostly one motif over again, so all are asked for and the repeats left out.
    more = ["-r", _TRIES, "-n", _TRIES, "-d", call.options.strand_count, *call.control_after("-b")]
    for width in call.widths:
        call.place.run("BioProspector", "-i", _INPUT, "-W", width, "-o", f"{width}.txt", *more)
        yield call.place.read(f"{width}.txt")


def _mdmodule(call: _Call) -> Iterator[str]:
    more = ["-r", call.each, "-a", 1, "-g", 1, *call.control_after("-b")]
    for width in call.widths:
        call.place.run("MDmodule", "-i", _INPUT, "-w", width, "-o", f"{width}.txt", *more)
        if "Motif." in (output := call.place.read(f"{width}.txt")):  # In few sequences a width may give nothing.
            yield output


def _motifsampler(call: _Call) -> Iterator[str]:
    call.place.run("CreateBackgroundModel", "-f", call.control or _INPUT, "-b", "background", "-o", 1)
    for width in call.widths:
        more = ["-w", width, "-n", call.each, "-s", int(call.both), "-o", f"{width}.gff", "-m", f"{width}.matrices"]
        call.place.run("MotifSampler", "-f", _INPUT, "-b", "background", *more)
        yield call.place.read(f"{width}.gff")


def _improbizer(call: _Call) -> Iterator[str]:
    more = ["rcToo=on"] if call.both else []
    if call.control:
        more.append(f"bad={call.control}")
    yield call.place.run("ameme", f"good={_INPUT}", f"numMotifs={call.motifs}", "maxOcc=1", "ignoreLocation=on", *more)


class Program(NamedTuple):
    """How to run one outside finder."""

    commands: tuple[str, ...]  # that must be on PATH
    outputs: Callable[[_Call], Iterator[str]]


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
        count, widest = min(options.outside_motifs, options.keep), given.longest_run(options.max_width)
        outputs = list(PROGRAMS[name].outputs(_Call(place, options, count, widest, control)))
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
