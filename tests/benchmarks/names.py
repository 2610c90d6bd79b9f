"""How often `--known` gives a motif the name of its factor, or one of that factor's family.

    python -m tests.benchmarks.names

The motifs are HOCOMOCO's, and the first significant one of each dataset in three suites. Only factors that JASPAR has
count. The first row of each pair names a motif by its smallest E-value alone.
"""

import re
from collections import Counter

import motifdask
from motifdask.methods.compare.known import Library
from motifdask.methods.compare.naming import LIKE, judged_matches
from motifdask.queries.motifs import to_motif
from motifdask.steps.jaspar import known_families
from motifdask.steps.motif_input import load_motifs
from tests.support import SHARED

SUITES = {"encode": "jaspar", "yeast": "jaspar-fungi", "dap": "jaspar-plants"}
OUTCOMES = ("the factor", "its family", "another family", "no name")


def measure(title, motifs, part):
    """Print the outcomes of `motifs`, which are pairs of a factor's name and a motif."""
    library, families, counts = Library(load_motifs(part)), known_families(part), Counter()
    for factor, motif in motifs:
        if not (own := {families.get(one.name) for one in library.motifs if one.description.upper() == factor.upper()}):
            continue
        nearest, best = library.best_matches(motif, 1)[0], judged_matches(library, motif, 1)[0]
        significant = nearest.p_value * len(library.motifs) <= LIKE
        for rule, known in (
            ("E-value", significant and library.motifs[nearest.target]),
            ("ours", best.fit.is_like and best.known),
        ):
            is_factor = known and factor.upper() in known.description.upper().split("::")
            is_related = known and own & set(families.get(known.name, "").split("::"))
            counts[rule, 0 if is_factor else 1 if is_related else 2 if known else 3] += 1
    for rule in ("E-value", "ours"):
        print(f"| {title} | {rule} | {' | '.join(str(counts[rule, k]) for k in range(4))} |")


if __name__ == "__main__":
    print(f"| motifs | rule | {' | '.join(OUTCOMES)} |\n" + "|---" * 6 + "|")
    given = load_motifs(str(SHARED / "data/formats/hocomoco/HOCOMOCOv11_core_pcms_HUMAN_mono.txt"))
    measure("HOCOMOCO", [(one.name.partition("_")[0], one) for one in given], "jaspar")
    for suite, part in SUITES.items():
        found = motifdask.discover(SHARED / f"data/suites/{suite}/datasets.tsv", motifs=1, workers=1)
        rows = found.filter("significant").to_dicts()
        measure(suite, [(re.sub(r"-\d$", "", row["dataset"]), to_motif(row)) for row in rows], part)
