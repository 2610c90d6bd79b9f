"""Repeat the MotifVoter paper's experiments, print all tables, and update the one in docs/benchmarks.md.

DATA holds suites/tompa and suites/promoters, each with a datasets.tsv and a truth.tsv. Tompa's
datasets keep their names, such as hm03r: the species, a number and the kind of background.
"""

import polars as pl
from paper_tools import arguments, figures, markdown, print_tables, run_job, update_page

import motifdask
from motifdask.core.options.vote import BUILT_IN

JOBS = {"tompa": "motifvoter.toml", "promoters": "motifvoter-promoters.toml"}
VOTES = {"Default": "evidence", "Published": "printed", "Published, unscaled w": "unscaled"}
GROUPS = {  # A pattern of dataset names, and the gain in nSn over the best finder that the paper states.
    "All": (".", "+215 %"),
    "Human": ("^hm", "+314 %"),
    "Mouse": ("^mus", "-"),
    "Fly": ("^dm", "+263 %"),
    "Yeast": ("^yst", "+84 %"),
    "Real background": ("r$", "+275 %"),
    "Generic background": ("g$", "+128 %"),
    "Markov background": ("m$", "-"),
}
PAPER_UNION = {1: 0.177, 30: 0.439}
PAPER_VOTE = {0: 0.41, 5: 0.357}
"""The paper's nSn: of all finders together by n, and of its vote by the number of random finders."""
STANDARD = {"top_n": 0, "finders": len(BUILT_IN), "random_finders": 0, "agreement": 1}
"""A top_n of 0 stands for none given."""


def main() -> None:
    """Run everything."""
    given, found = arguments(__doc__), {}
    for suite, job in JOBS.items():
        folder = given.work / suite
        if not (folder / "data").exists():
            folder.mkdir(parents=True, exist_ok=True)
            (folder / "data").symlink_to(given.data / "suites" / suite)
        run = run_job(job, folder, given.workers)
        motifdask.evaluate(run, folder / "data" / "truth.tsv")
        settings = motifdask.table(run, "parameters").select(
            "params",
            "random_finders",
            "agreement",
            pl.col("top_n").fill_null(0),
            vote=pl.when(method="published").then("w_form").otherwise("method"),
            finders=pl.col("voters").list.len().replace(0, len(BUILT_IN)),
        )
        found[suite] = motifdask.table(run, "metrics").join(settings, on="params")
    tompa = found["tompa"]
    tables = {"accuracy": accuracy(**found), "groups": groups(tompa), "top-n": top_n(tompa), "voters": voters(tompa)}
    print_tables(tables)
    update_page(given.page, {"accuracy": tables["accuracy"]})


def pick(metrics: pl.DataFrame, vote: str = "evidence", method: str = "vote", **settings: int) -> pl.DataFrame:
    """Give the rows of one method under the standard settings, but for `settings`."""
    return metrics.filter(vote=vote, method=method, **(STANDARD | settings))


def pooled(rows: pl.DataFrame) -> list[float]:
    """Give nSn, nPPV and nCC of all datasets together."""
    tp, fp, fn, tn = map(float, rows.select("nTP", "nFP", "nFN", "nTN").sum().row(0))
    spread = ((tp + fp) * (tp + fn) * (tn + fp) * (tn + fn)) ** 0.5
    return [tp / max(tp + fn, 1), tp / max(tp + fp, 1), (tp * tn - fp * fn) / max(spread, 1)]


def accuracy(tompa: pl.DataFrame, promoters: pl.DataFrame) -> str:
    """Score the votes, each finder's first motif, and the union of all motifs."""
    kinds: dict[str, dict] = {
        "Default": {},
        "Default, `--agreement 0`": {"agreement": 0},
        "Published": {"vote": "printed"},
    }
    kinds |= {f"{name}, `--top-n 30`": {"vote": vote, "top_n": 30} for name, vote in list(VOTES.items())[1:]}
    kinds |= {f"{name}, five random finders": kinds[name] | {"random_finders": 5} for name in ("Default", "Published")}
    kinds |= {f"`{name}`": {"method": name} for name in BUILT_IN} | {"Union": {"method": "union"}}
    rows = []
    for name, kind in kinds.items():
        mean = pick(promoters, **kind)["nCC"].fill_null(0).mean()
        rows.append([name, f"{mean:.3f}", figures(pooled(pick(tompa, **kind)), 3)])
    return markdown(["", "Promoters: mean nCC", "Tompa: nSn / nPPV / nCC"], rows)


def groups(tompa: pl.DataFrame) -> str:
    """Compare the votes with the most sensitive finder, by species and by background."""
    rows = []
    for name, (pattern, paper) in GROUPS.items():
        part = tompa.filter(pl.col("dataset").str.contains(pattern))
        best = max(pooled(pick(part, method=finder)) for finder in BUILT_IN)
        votes = [pooled(pick(part, vote)) for vote in ("evidence", "printed")]
        gains = [f"{100 * (vote[0] / best[0] - 1):+.0f} %" if best[0] else "-" for vote in votes]
        rows.append([name, *map(figures, (best, *votes)), *gains, paper])
    gains = ["Gain: default", "Gain: published", "Gain: paper"]
    return markdown(["", "Most sensitive finder", "Default", "Published", *gains], rows)


def top_n(tompa: pl.DataFrame) -> str:
    """Vary the motifs that each finder brings."""
    rows = []
    for n in tompa["top_n"].unique().sort()[1:]:
        votes = [figures(pooled(pick(tompa, vote, top_n=n))) for vote in VOTES.values()]
        rows.append([n, *votes, figures(pooled(pick(tompa, method="union", top_n=n))), PAPER_UNION.get(n, "-")])
    return markdown(["n", *VOTES, "Union", "Paper's union: nSn"], rows)


def voters(tompa: pl.DataFrame) -> str:
    """Take slow finders away, and add random ones."""
    fields = {f"Fastest {count}": {"finders": count} for count in (3, 4, 5)} | {"All six": {"random_finders": 0}}
    fields |= {f"Six and {count} random": {"random_finders": count} for count in (1, 3, 5)}
    rows = []
    for name, settings in fields.items():
        votes = [figures(pooled(pick(tompa, vote, **settings))) for vote in ("evidence", "printed")]
        rows.append([name, *votes, PAPER_VOTE.get(settings.get("random_finders", -1), "-")])
    return markdown(["Finders", "Default", "Published", "Paper, with ten finders: nSn"], rows)


if __name__ == "__main__":
    main()
