"""The work of `vote`."""

import functools
from collections import defaultdict
from collections.abc import Mapping

import polars as pl

from motifdask.core.errors import MotifdaskError, OptionError
from motifdask.core.options.base import suggestion
from motifdask.core.options.vote import VoteOptions
from motifdask.core.sequences import Loaded, Sequences
from motifdask.formats.inputs.source import Source
from motifdask.methods.finders.base import Problem
from motifdask.methods.finders.guess import guess
from motifdask.methods.finders.sample import SAMPLE_BASES
from motifdask.methods.voter.ballots import Ballot
from motifdask.queries.predictions import Predictions, Tables
from motifdask.steps.base import Rows, Step, Work
from motifdask.steps.vote import entrants as vote_finders
from motifdask.steps.vote import tables as vote_tables
from motifdask.steps.vote import views
from motifdask.steps.vote.entrants import Entrant
from motifdask.steps.vote.outside.imports import imports_digest
from motifdask.store import schemas
from motifdask.store.rows import from_columns


class Vote(Step[VoteOptions]):
    """Fits what the finders say; the vote itself is a decision, so it can be taken again."""

    defaults = VoteOptions()
    fitted = ("finder_runs", "_proposals", "_controls")
    kernels = "alignments"
    decided = ("finder_motifs", "finder_sites", "motifs", "sites")
    explain = staticmethod(views.explain)
    report_tables = staticmethod(views.report_tables)

    def seconds(self, source: Source, options: VoteOptions) -> float:
        """Guess from the size of the sample and of the whole."""
        return (0.05 + 1e-5 * min(source.size, SAMPLE_BASES)) * (len(options.finders) + 2) + 1e-6 * source.size

    def prepare(self, options: VoteOptions, *, chained: bool) -> None:
        """Refuse finders, voters and aligners that are not there."""
        names = [entrant.name for entrant in vote_finders.entrants(options)]
        vote_finders.aligner(options)
        if not names:
            raise OptionError("finders names no finder")
        if (options.min_finders or 0) > (count := len(options.voters or names) + options.random_finders):
            raise OptionError(f"min_finders is {options.min_finders}, but only {count} finders vote")
        for name in options.voters:
            if name not in names:
                raise OptionError(
                    f"voters names {name!r}, which is not a finder of this run. {suggestion(name, names)}"
                )

    def check(self, work: Work[VoteOptions]) -> None:
        """Require room for the narrowest motif."""
        work.dataset.require_width(work.options.min_width)

    def digest(self, work: Work[VoteOptions]) -> str:
        """Sum up the dataset and the imported results, which must fit it."""
        return work.dataset.digest() + imports_digest(work.options.imports, work.dataset)

    def fit(self, work: Work[VoteOptions]) -> Rows:
        """Run the finders, and keep the control so that a later vote needs no input file."""
        outputs, control = vote_finders.run_finders(work), work.dataset.control
        if not any(output.proposals for output in outputs):
            causes = "; ".join(f"{output.finder}: {output.error or 'none found'}" for output in outputs)
            raise MotifdaskError(f"no finder gave a motif ({causes})")
        texts = [control.text(index) for index in range(len(control))] if control else []
        return {**vote_tables.finder_rows(outputs), "_controls": from_columns("_controls", {"bases": texts})}

    def decide(self, tables: Mapping[str, pl.DataFrame], options: VoteOptions) -> dict[str, pl.DataFrame]:
        """Vote in each dataset."""
        from motifdask.methods.voter.election import elect

        stored, controls = (tables[name].partition_by("dataset", as_dict=True) for name in ("_proposals", "_controls"))
        frames = defaultdict(list)
        for key, rows in tables["sequences"].sort("dataset", "position").partition_by("dataset", as_dict=True).items():
            control = Sequences.from_texts(controls[key]["bases"].to_list()) if key in controls else None
            problem = Problem(Loaded(Sequences.from_texts(rows["bases"].to_list()), control), options)
            ballots = [*vote_tables.ballots(stored[key]), *_guesses(problem)]
            voting = [ballot for ballot in ballots if _votes(ballot, options)]
            if not voting:
                raise MotifdaskError(f"{key[0]}: none of the voters ({', '.join(options.voters)}) gave a motif")
            result = elect(problem, voting, vote_finders.aligner(options))
            constants = {"params": rows["params"][0], "dataset": key[0]}
            for table, frame in vote_tables.vote_frames(problem, ballots, voting, result).items():
                frames[table].append(
                    frame.with_columns(pl.lit(v, schemas.KEY[k]).alias(k) for k, v in constants.items())
                )
        return vote_tables.finished({table: pl.concat(parts) for table, parts in frames.items()}, tables["sequences"])

    def predictions(self, name: str, tables: Tables, datasets: pl.LazyFrame, top: int) -> Predictions:
        """Let each finder answer too."""
        pairs = zip(
            super().predictions(name, tables, datasets, top), views.of_finders(tables, datasets, top), strict=True
        )
        return Predictions(*(pl.concat(pair, how="diagonal") for pair in pairs))

    def troubles(self, tables: Tables) -> dict[str, pl.LazyFrame]:
        """Name the finders that failed."""
        crashes = tables("finder_runs").select("dataset", pl.format("{} failed: {}", "finder", "error"))
        return {"finder_runs": crashes.drop_nulls()}


def _guesses(problem: Problem) -> list[Ballot]:
    numbers = range(1, problem.options.random_finders + 1)
    outputs = (
        vote_finders.collect(Entrant(f"random-{k}", functools.partial(guess, number=k)), problem) for k in numbers
    )
    return [Ballot(output.finder, rank, one) for output in outputs for rank, one in enumerate(output.proposals, 1)]


def _votes(ballot: Ballot, options: VoteOptions) -> bool:
    invited = not options.voters or ballot.finder in options.voters or ballot.finder.startswith("random-")
    return invited and ballot.rank <= (options.top_n or options.keep)


STEP = Vote()
