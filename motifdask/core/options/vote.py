"""The options of `vote`."""

from dataclasses import dataclass

from motifdask.core.errors import OptionError
from motifdask.core.limits import MAX_MOTIFS
from motifdask.core.options.base import JASPAR, SearchOptions, option

BUILT_IN = ("em", "gibbs", "consensus", "dyads", "greedy", "discriminative")
MOST_RANDOM_FINDERS = 10


@dataclass(frozen=True)
class VoteOptions(SearchOptions):
    """Which finders run, and how their motifs are combined."""

    finders: tuple[str, ...] = option(
        BUILT_IN,
        str,
        "The finders to run. If on PATH, also: meme, streme, bioprospector, mdmodule, motifsampler, improbizer.",
        many=True,
    )
    imports: tuple[str, ...] = option(
        (),
        str,
        "Let the results of another program, or a table of sites, vote too. May be repeated.",
        many=True,
        path=True,
    )
    outside_motifs: int = option(5, int, "Motifs to ask of each outside program.", low=1, high=MAX_MOTIFS)
    time_limit: float = option(
        600.0, float, "Seconds that an outside program may take for one dataset.", low=0.01, high=1e7
    )
    keep: int = option(30, int, "Motifs that each finder gives at most.", low=1, high=MAX_MOTIFS)
    method: str = option(
        "evidence",
        str,
        "Weigh the finders' votes by their evidence, or follow the MotifVoter paper to the letter.",
        choices=("evidence", "published"),
        decides=True,
    )
    top_n: int | None = option(
        None,
        int,
        "Motifs of each finder that vote: the paper's n.  [default: all kept; if published, those with evidence]",
        low=1,
        decides=True,
    )
    guide: str | None = option(
        None,
        str,
        "Let this library of known motifs propose motifs, and favour those like its own. The result is not de novo.",
        path=True,
        keywords=JASPAR,
        objects="motifs",
        decides=True,
    )
    agreement: float = option(
        1.0,
        float,
        "How much the finders' agreement counts in the default vote. With 0 the evidence decides alone.",
        low=0,
        high=100,
        decides=True,
    )
    voters: tuple[str, ...] = option((), str, "Let only these finders vote.  [default: all]", many=True, decides=True)
    random_finders: int = option(
        0, int, "Add finders that guess, to test the vote.", low=0, high=MOST_RANDOM_FINDERS, decides=True
    )
    min_finders: int | None = option(
        None, int, "Finders that a published cluster needs: the paper's t.  [default: all]", low=1, decides=True
    )
    w_form: str = option(
        "printed",
        str,
        "The paper's w as printed, or without its factor |X|^2.",
        choices=("printed", "unscaled"),
        decides=True,
    )
    aligner: str = option(
        "ungapped", str, "What aligns the published method's sites.", choices=("ungapped", "muscle"), decides=True
    )

    def check(self) -> None:
        """Refuse a finder named twice, and more voting motifs than are kept."""
        super().check()
        for name in {name for name in self.finders if self.finders.count(name) > 1}:
            raise OptionError(f"finders names {name!r} twice")
        if self.top_n and self.top_n > self.keep:
            raise OptionError(f"top_n ({self.top_n}) is greater than keep ({self.keep}), the motifs that are stored")
