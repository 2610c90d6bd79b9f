"""One set of regions in many layouts. Each is read rightly, or has a note whose remedy makes it so, or is refused."""

import csv
import io
import os
import random
import re

from motifdask import InputError
from tests.formats.regions.dialects import Region

ROUNDS = int(os.environ.get("MOTIFDASK_LAYOUT_ROUNDS", 400))
TITLES = [
    ("chr", "start", "end", "strand", "summit"),
    ("Chromosome", "Start", "Stop", "Strand", "Summit"),
    ("peak_chr", "peak_start", "peak_end", "peak_strand", "peak_summit"),
    ("chrom", "Begin", "End", "orientation", "abs_summit"),
    ("chr_hg38", "start_hg38", "end_hg38", "strand_hg38", "summit_hg38"),
    ("contig", "Start (bp)", "End (bp)", "DNA strand", "MACS summit"),
]
STRANDS = [("+", "-"), ("+", "\u2212"), ("1", "-1"), ("plus", "minus"), ("Forward", "Reverse"), ("F", "R")]
PLACES = ["{}:{}-{}", "{}:{}..{}", "{}-{}-{}", "{}_{}_{}", "{}:{:,}-{:,}"]


def draw(rng):
    regions = []
    for number in range(1, rng.randint(8, 25)):
        start = rng.randint(400, 1300)
        stop = start + rng.randint(60, 300)
        strand = "+-"[number % 2] if number < 3 else rng.choice("+-")
        regions.append(
            Region(f"chr{rng.randint(1, 2)}", start, stop, strand, rng.randint(start + 9, stop - 9), 0, number)
        )
    return regions


def columns_of(rng, base, has):
    """Give a function for each column's cell, by its title."""
    contig, start, stop, strand, summit = rng.choice(TITLES)
    place, strands = rng.choice(PLACES), dict(zip("+-", rng.choice(STRANDS), strict=True))
    if rng.random() < 0.3:
        columns = {
            rng.choice(["region", "query_region", "locus"]): lambda r: place.format(r.contig, r.start + base, r.stop)
        }
    else:
        start += rng.choice(["", "", f" ({base}-based)"])
        columns = {contig: lambda r: r.contig, start: lambda r: r.start + base, stop: lambda r: r.stop}
    if "strand" in has:
        columns[strand] = lambda r: strands[r.strand]
    if "summit" in has:
        columns[summit] = lambda r: r.summit + base
    others = [
        {"width": lambda r: r.width},
        {"peak": lambda r: r.number},
        {"change": lambda r: "+-"[r.start % 2], "log2FC": lambda r: (1.5, -2.5)[r.start % 2]},
        {"comment": lambda r: ("weak", 'strong;\nsee the "gel", lane 2')[r.number % 2]},
        {"closest_region": lambda r: f"{r.contig}-{r.stop + 50}-{r.stop + 200}"},
        {"gene_chr": lambda r: r.contig, "gene_start": lambda r: r.stop + 9, "gene_end": lambda r: r.stop + 99},
        {"chr_hg19": lambda r: r.contig, "start_hg19": lambda r: r.start - 70, "end_hg19": lambda r: r.stop - 70},
    ]
    for other in rng.sample(others, rng.randint(0, 3)):
        columns |= other
    return columns


def save(rng, regions, has):
    base = rng.randint(0, 1)
    columns = columns_of(rng, base, has)
    titles = list(columns)
    # Without titles, nothing could tell a summit from another number.
    has_header = "summit" in has or rng.random() < 0.7
    if has_header:
        rng.shuffle(titles)
    rows = [titles] * has_header + [[columns[title](region) for title in titles] for region in regions]
    quoting = rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_NONNUMERIC])
    csv.writer(buffer := io.StringIO(), delimiter=rng.choice("\t\t,;"), quoting=quoting).writerows(rows)
    captions = ["", "", "Table S2. Bound regions\n\n", f"# Coordinates are {base}-based\n", f"Peaks ({base}-based)\n"]
    return rng.choice(captions) + buffer.getvalue(), base, has_header


def remedies(notes):
    """Give the options that the notes offer, one at a time."""
    return [
        (name.replace("-", "_"), value)
        for name, value in re.findall(r"--(peak-format|columns) ([^\s)]+)", " ".join(notes))
    ]


def outcome(read, text, expected, options, depth=0):
    """Give how many remedies lead to the `expected` places and summits, or None if none do."""
    records = read(text, "table.txt", **options)
    if (records.places, records.summits) == expected:
        return depth
    for name, value in remedies(records.notes) if depth < 4 else ():
        stated = ",".join([options[name], value]) if name == "columns" and name in options else value
        if (found := outcome(read, text, expected, options | {name: stated}, depth + 1)) is not None:
            return found
    return None


def test_no_layout_gives_another_answer_in_silence(read):
    rng, clean, refusals = random.Random(0), 0, []
    for _ in range(ROUNDS):
        regions, has = draw(rng), rng.sample(["strand", "summit"], rng.randint(0, 2))
        rng.choice([rng.shuffle, list.sort, len])(regions)
        text, base, has_header = save(rng, regions, has)
        turned = ["strand" in has and region.strand == "-" for region in regions]
        places = [(r.contig, r.start, "+-"[minus]) for r, minus in zip(regions, turned, strict=True)]
        summits = [
            r.stop - 1 - r.summit if minus else r.summit - r.start for r, minus in zip(regions, turned, strict=True)
        ]
        # Three untitled columns are BED, which counts from 0.
        options = {"peak_format": "1-based"} if base and not has_header and "-based" not in text else {}
        try:
            steps = outcome(read, text, (places, summits if "summit" in has else None), options)
        except InputError as error:
            refusals.append(str(error))
            continue
        assert steps is not None, text
        clean += steps == 0
    assert all("table.txt" in message for message in refusals)
    assert len(refusals) < 0.1 * ROUNDS, refusals
    assert clean > ROUNDS / 2  # Many layouts leave the base, or the choice of an assembly, to chance.
