"""One matrix in many layouts: each gives that matrix or a message, and none gives another answer."""

import re

import numpy as np
import pytest

from motifdask.core.errors import InputError
from motifdask.formats.motifs import parse_motifs
from tests.formats.motifs.samples import counts

NAMES = {"A": "Adenine", "C": "Cytosine", "G": "Guanine", "T": "Thymine"}
BASE_TITLES = [
    *("{}", "{}", "%{}", "{}%", "{} (%)", "#{}", "{} count", "{} freq", "p{}", "freq_{}", "P({})", "n{}", "count{}"),
    *(str.lower, NAMES.get, lambda base: base.replace("T", "T/U"), lambda base: NAMES[base][:3]),
    lambda base: "x" + NAMES[base][::-1],  # No reader can know these.
]
CAPTIONS = ["Selex results", "Table 2: sites of the factor", "# made on 3 March", "Counts from round four", "Results"]
KINDS = {
    "counts": lambda found: found,
    "percent": lambda found: found / found.sum(1, keepdims=True) * 100,
    "shares": lambda found: found / found.sum(1, keepdims=True),
    "log-odds": lambda found: np.log2(4 * found / found.sum(1, keepdims=True)),
    "energies": lambda found: np.log(found.max(1, keepdims=True) / found) / 0.7,
    "contributions": lambda found: (found / found.sum(1, keepdims=True) - 0.25) / 10,
}


def draw(rng):
    """Give counts, the text of a file that holds them, and whether all of it can be understood."""

    def pick(*choices):
        return choices[rng.integers(len(choices))]

    matrix = counts(rng.integers(10**6), pick(4, 5, 6, 10, 12, 21)) + 1
    width, kind, gap = len(matrix), pick(*KINDS, "counts", "shares", "counts"), pick(",", ";", "\t", " ", "|")
    title, by_base, numbered = pick(None, *BASE_TITLES), pick(True, False), pick(True, True, False)
    bases = rng.permutation(4) if title else np.arange(4)
    spelling, start = pick("{}", "{}", "pos{}", "P{}", "pos_{}"), pick(0, 1, 1, -3, 101)
    labels = [spelling.format(start + k) for k in range(width)]
    order = pick(range(width), range(width), range(width)[::-1], np.argsort(labels)) if numbered else range(width)
    values, comma = KINDS[kind](matrix), gap in ";\t" and pick(True, False)
    columns = [
        [(title.format if isinstance(title, str) else title or str)("ACGT"[base])]
        + [f"{values[k, base]:.7g}".replace(".", "," if comma else ".") for k in order]
        for base in bases
    ]
    if title and not by_base and (extra := pick(None, None, "total", "consensus", "coverage")):
        cells = {"total": matrix.sum(1), "consensus": np.array(list("ACGT"))[matrix.argmax(1)]}
        columns.append([extra, *map(str, cells.get(extra, rng.integers(100, 9999, width))[list(order)])])
    if numbered:
        place = 0 if by_base or not title else pick(0, 0, len(columns))
        columns.insert(place, [pick("pos", "Position", "" if gap != " " else "pos"), *(labels[k] for k in order)])
    table = np.array(columns)[:, 0 if title else 1 :]
    quote = pick("{}", "{}", '"{}"')
    lines = [
        gap.join(('"{}"' if gap in cell else quote).format(cell) for cell in row)
        for row in (table if by_base else table.T)
    ]
    caption = pick([], [], [pick(*CAPTIONS)], [pick(*CAPTIONS) + gap * 4, gap * 4])
    clear = kind not in ("energies", "contributions") and title is not BASE_TITLES[-1]
    return matrix, "\n".join([*caption, *lines, ""]), clear


@pytest.mark.parametrize("seed", range(3))
def test_a_layout_gives_the_matrix_or_a_message(seed, caplog):
    rng, outcomes = np.random.default_rng(seed), []
    for _ in range(400):
        matrix, text, clear = draw(rng)
        caplog.clear()
        try:
            found = parse_motifs(text, "file")
        except InputError:
            found = []
        right = [(one.name, one.probabilities.shape) for one in found] == [("file", matrix.shape)] and np.allclose(
            found[0].probabilities, matrix / matrix.sum(1, keepdims=True), atol=1e-4
        )
        assert right or not found or (not clear and re.search("not understood|check the file", caplog.text)), text
        outcomes += [right] if clear else []
    assert np.mean(outcomes) > 0.9
