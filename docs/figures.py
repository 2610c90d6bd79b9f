"""Draw the pictures of methods.md and p-values.md from generated data: `python docs/figures.py`. Needs matplotlib."""

import math
import sys
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.patches import PathPatch
from matplotlib.textpath import TextPath
from matplotlib.transforms import Affine2D

import motifdask

sys.path.insert(0, str(Path(__file__).parents[1]))
from tests.designs import mutated, uneven_dna, with_word

FOLDER = Path(__file__).parent / "figures"
BLUE, ORANGE = "#2a6fbb", "#e07b22"
COLOURS = dict(zip("ACGT", ("#2e9961", BLUE, ORANGE, "#c93c3c"), strict=True))
rng = np.random.default_rng(0)


def planted(word: str, count: int, rate: float, length: int = 100) -> list[str]:
    """Give sequences with one mutated copy of `word` each."""
    return [with_word(rng, [text], mutated(rng, word, rate), 1)[0] for text in uneven_dna(rng, count, length)]


def logo(axes: plt.Axes, matrix: list[list[float]], title: str) -> None:
    """Draw a sequence logo."""
    for place, shares in enumerate(np.array(matrix)):
        bottom, heights = 0.0, shares * (2 + (shares * np.log2(shares + 1e-9)).sum())
        for base in np.argsort(heights):
            glyph = TextPath((0, 0), "ACGT"[base], size=1, prop={"weight": "bold"})
            box = glyph.get_extents()
            move = Affine2D().translate(-box.x0, -box.y0).scale(0.95 / box.width, heights[base] / box.height)
            axes.add_patch(
                PathPatch(glyph.transformed(move.translate(place, bottom)), color=COLOURS["ACGT"[base]], lw=0)
            )
            bottom += heights[base]
    axes.set(xlim=(0, len(matrix)), ylim=(0, 2), xticks=[], ylabel="bits", title=title)


def save(name: str) -> None:
    """Write the present figure."""
    plt.savefig(FOLDER / f"{name}.png", dpi=80)
    plt.close()


def panels(count: int) -> np.ndarray:
    """Start a figure of one row."""
    return plt.subplots(1, count, figsize=(9, 2.4), layout="constrained", squeeze=False)[1][0]


def model_and_width() -> None:
    """Draw a motif with the scores of its sites, and the figures by which widths are compared."""
    found = motifdask.discover(planted("TTGACGCATGGA", 40, 0.15))
    (motif,), (left, right) = found.to_dicts(), panels(2)
    logo(left, motif["matrix"], "The matrix: frequencies in the sites")
    right.hist(motifdask.table(found, "sites")["score"], 15, color=BLUE)
    right.axvline(motif["cutoff"], color=ORANGE, label="cutoff")
    right.set(xlabel="score in bits", ylabel="sites", title="Its sites")
    right.legend()
    save("model")
    candidates = motifdask.table(found, "candidates")
    for axes, column in zip(panels(3), ("net_evidence", "log10_evalue", "bic"), strict=True):
        axes.plot(candidates["width"], candidates[column], ".-", color=BLUE)
        axes.axvline(12, color=ORANGE, lw=1)
        axes.set(xlabel="width (12 was planted)", title=column)
    save("width")


def split() -> None:
    """Draw two like motifs, as one matrix and apart."""
    words, axes = ("GCATTGACCA", "GCTTTGAGCA"), panels(3)
    found = motifdask.discover(
        planted(words[0], 250, 0.05) + planted(words[1], 150, 0.05), control=uneven_dna(rng, 400, 100)
    )
    proposals = motifdask.table(found, "proposals").filter(proposer="word").sort("score")
    logo(axes[0], proposals["matrix"][-1].to_list(), "Proposed")
    for one, motif in zip(axes[1:], found.to_dicts(), strict=True):
        logo(one, motif["matrix"], f"Motif {motif['rank']}: {motif['site_count']} sites")
    save("split")


def covariates() -> None:
    """Draw a word that follows GC content, beside one that is enriched at any GC content."""
    sets = [with_word(rng, uneven_dna(rng, 4000, 100, gc, 0.08), "TGACTCA", n) for gc, n in ((0.55, 600), (0.45, 0))]
    edges = np.arange(0.35, 0.66, 0.05)
    for axes, words in zip(panels(2), (("GGGCC", "GGCCC"), ("TGACTCA", "TGAGTCA")), strict=True):
        for texts, name, colour in zip(sets, ("input", "control"), (BLUE, ORANGE), strict=True):
            bins = np.digitize([(text.count("G") + text.count("C")) / 100 for text in texts], edges)
            has = np.array([any(word in text for word in words) for text in texts])
            shares = [has[bins == k].mean() for k in range(1, len(edges))]
            axes.plot(edges[1:] - 0.025, shares, ".-", color=colour, label=f"{name}: {has.mean():.0%} in all")
        axes.set(xlabel="GC content", ylabel="share with the word", title=words[0], ylim=0)
        axes.legend()
    save("covariates")


def correction() -> None:
    """Draw what the search costs an 8-mer, by its rank in the pool."""
    (axes,), words = panels(1), 4**8 / 2
    ranks = np.geomspace(1, words)
    axes.loglog(ranks, 5 * 2 / (1 / words + 1 / ranks / math.log(2 * words)), color=BLUE, label="by rank")
    axes.axhline(5 * words, color=ORANGE, label="if all words had equal shares")
    axes.set(xlabel="rank of an 8-mer in the pool, without labels", ylabel="factor on its p-value")
    axes.legend()
    save("correction")


def centrality() -> None:
    """Draw the places of central sites, and the window that stands out."""
    texts = [with_word(rng, [text], "TGACGCATG", 1, int(rng.normal(96, 12)))[0] for text in uneven_dna(rng, 200, 200)]
    found, (axes,) = motifdask.discover(texts + planted("TGACGCATG", 100, 0, 200)), panels(1)
    sites, half = motifdask.table(found, "sites"), found["central_width"][0] / 2
    axes.hist((sites["start"] + sites["stop"]) / 2 - 100, 40, color=BLUE)
    axes.axvspan(-half, half, color=ORANGE, alpha=0.2, label="central_width")
    axes.set(xlabel="bases from the summit", ylabel="sites")
    axes.legend()
    save("centrality")


if __name__ == "__main__":
    FOLDER.mkdir(exist_ok=True)
    for draw in (model_and_width, split, covariates, correction, centrality):
        draw()
