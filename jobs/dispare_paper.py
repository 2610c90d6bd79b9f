"""Repeat the DISPARE paper's experiments, print all tables, and update the one in docs/benchmarks.md.

DATA holds peaks/TAp73alpha.fa, start-motifs/ with MA0106.1.jaspar, and suites/chip. For each NAME in
its datasets.tsv there are NAME.test.fa and NAME.test-control.fa beside it, and NAME.jaspar and
NAME.blurred.jaspar in start-motifs/.
"""

from argparse import Namespace
from pathlib import Path

import numpy as np
import polars as pl
from paper_tools import arguments, figures, markdown, print_tables, run_job, update_page

import motifdask
from motifdask.core.matrices import to_probabilities
from motifdask.core.options.base import Options
from motifdask.core.options.refine import STAGES
from motifdask.core.options.simulate import DISPARE_SETS
from motifdask.core.sequences import Sequences
from motifdask.formats.inputs.reading import read_records
from motifdask.methods.scoring.scanner import Scanner
from motifdask.methods.stats import roc

# From da Piedade, Tang and Elemento, BMC Bioinformatics 10:388 (2009): initial / refined / optimised.
PAPER_AUC = {
    "1": "0.78 / 0.84 / 0.84",
    "2": "0.71 / 0.75 / 0.75",
    "3": "0.77 / 0.84 / 0.84",
    "4": "- / 0.53 / -",
    "5": "- / 0.54 / -",
    "A": "0.90 to 0.92",
    "B": "0.88 / 0.88 / 0.88",
    "C": "0.92 / 0.92 / 0.92",
    "D": "0.77 / 0.76 / 0.75",
    "E": "0.82 to 0.83",
}
PAPER_DISTORTION = {
    "1": ("1.14", "0.07", "2", "9.32 / - / 12.20", "0.85 / 0.85 / 0.85"),
    "10": ("4.85", "0.22", "3", "3.97 / - / 12.66", "0.81 / 0.87 / 0.86"),
}
DEFAULTS, PAPER = 0, 3
"""The first and the last parameter set of dispare-peaks.toml."""


def main() -> None:
    """Run everything."""
    given = arguments(__doc__, datasets=5)
    stages = pl.concat(synthetic(given, preset) for preset in DISPARE_SETS)
    shapes = {name: shape for sets in DISPARE_SETS.values() for name, shape in sets.items()}
    sets = []
    for name, (count, length, gc) in shapes.items():
        ours = means(stages.filter(paper_set=name, distortion="0"), "auc")
        sets.append(
            [name, f"{count:,} x {length:,}", f"{gc:.0%}", PAPER_AUC[name], figures(ours[:3]), figures(ours[3:])]
        )
    distorted = []
    for size, theirs in PAPER_DISTORTION.items():
        ours = stages.filter(paper_set="A", distortion=size)
        noise = (figures([ours[name].cast(float).mean()]) for name in ("attenuation", "frobenius", "rounds"))
        distorted.append([size, "paper", *theirs])
        distorted.append(["", "ours", *noise, *(figures(means(ours, name)[:3]) for name in ("information", "auc"))])
    tables = {
        "sets": markdown(["Set", "Sequences x bases", "GC", "Paper", "Ours", "Tuned"], sets),
        "distortion": markdown(["k", "", "Attenuation, dB", "Frobenius", "Rounds", "Bits", "AUC"], distorted),
    }
    tables |= peaks(given)
    print_tables(tables)
    update_page(given.page, {"chip": tables["chip"]})


def synthetic(given: Namespace, preset: str) -> pl.DataFrame:
    """Refine on one table's sets. Gives each stage's row, with the labels and the number of rounds."""
    folder = given.work / preset
    distortion = [0, 1, 10] if preset == "dispare-wm" else [0]
    motifdask.simulate(folder / "data", preset=preset, datasets=given.datasets, distortion=distortion)
    run = run_job("dispare-synthetic.toml", folder, given.workers)
    rounds = motifdask.table(run, "refine_rounds").group_by("dataset").len("rounds")
    rows = motifdask.table(run, "refine_matrices").join(motifdask.table(run, "datasets"), on="dataset")
    return rows.join(rounds, on="dataset", how="left")


def means(stages: pl.DataFrame, column: str) -> list[float]:
    """Average a column for each stage."""
    return [stages.filter(stage=stage)[column].mean() for stage in STAGES]


def peaks(given: Namespace) -> dict[str, str]:
    """Refine on real peaks."""
    suite, starts, folder = given.data / "suites" / "chip", given.data / "start-motifs", given.work / "peaks"
    factors, kinds = pl.read_csv(suite / "datasets.tsv", separator="\t").rows(), {"JASPAR": "", "Blurred": ".blurred"}
    rows = [
        (name + kind, suite / path, starts / f"{name}{kind}.jaspar")
        for name, path in factors
        for kind in kinds.values()
    ]
    rows.append(("p53", given.data / "peaks" / "TAp73alpha.fa", starts / "MA0106.1.jaspar"))
    (folder / "data").mkdir(parents=True, exist_ok=True)
    lines = ["dataset\tpath\tmotif\n", *("\t".join(map(str, row)) + "\n" for row in rows)]
    (folder / "data" / "datasets.tsv").write_text("".join(lines))
    stages = motifdask.table(run_job("dispare-peaks.toml", folder, given.workers), "refine_matrices")
    chip = []
    for label, kind in kinds.items():
        areas = [areas_on_test_files(stages.filter(dataset=name + kind), suite / name) for name, _ in factors]
        chip.append([label, *(figures([mean], 3) for mean in np.mean(areas, 0))])
    p53 = [
        [label, *(figures([area], 3) for area in means(stages.filter(dataset="p53", params=params), "auc"))]
        for label, params in (("Defaults", DEFAULTS), ("The paper's settings", PAPER))
    ]
    header = [stage.capitalize() for stage in STAGES]
    return {
        "chip": markdown(["Start", *header, "Reported", "Reported with the paper's settings"], chip),
        "p53": markdown(["", *header], p53),
    }


def areas_on_test_files(stages: pl.DataFrame, stem: Path) -> list[float]:
    """Judge one dataset's matrices on sequences that the run never saw."""
    texts = (read_records(f"{stem}.{part}.fa", Options()).texts for part in ("test", "test-control"))
    scanners = [Scanner(Sequences.from_texts(some), 2) for some in texts]
    wanted = [stages.filter(params=DEFAULTS, stage=stage) for stage in STAGES]
    wanted += [stages.filter("reported", params=params) for params in (DEFAULTS, PAPER)]
    found = [to_probabilities(np.array(row["matrix"].to_list()[0]), 0.0025) for row in wanted]
    return [roc.area(*(scanner.scan(matrix).scores for scanner in scanners)) for matrix in found]


if __name__ == "__main__":
    main()
