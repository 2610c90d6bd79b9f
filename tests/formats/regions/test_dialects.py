"""The same regions, in every dialect and however they are saved, give the same sequences."""

import csv
import io
import os
import random
import re

import numpy as np
import pytest

from tests.formats.regions.dialects import DIALECTS, Region
from tests.formats.regions.genomes import CONTIGS
from tests.support import opposite

ROUNDS = int(os.environ.get("MOTIFDASK_DIALECT_ROUNDS", 6))


def draw(rng):
    prefix, regions = rng.choice(["chr", ""]), []
    for number in range(1, rng.randint(6, 30)):
        start = rng.randint(400, 1600)
        stop = start + rng.randint(30, 300)
        summit, strength = rng.randint(start + 2, stop - 3), rng.randint(10, 999) + 0.5
        strand = "-" if number == 2 else rng.choice("+-")
        regions.append(Region(f"{prefix}{rng.randint(1, 2)}", start, stop, strand, summit, strength, number))
    return regions


def save(name, regions, rng):
    dialect = DIALECTS[name]
    separator, quoting = rng.choice("\t\t,; "), rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_NONNUMERIC])
    extra = rng.choice([[], ["some text"], ["text", 0.25, "NA"]])
    rows = [dialect.row(region) + extra for region in regions]
    if separator == ";":
        rows = [[str(cell).replace(".", ",") if isinstance(cell, float) else cell for cell in row] for row in rows]
    if dialect.header:
        rows.insert(0, dialect.header.split("|") + ["remark", "ratio", "gene"][: len(extra)])
    csv.writer(buffer := io.StringIO(), delimiter=separator, quoting=quoting, lineterminator="\n").writerows(rows)
    title = rng.choice([[], ["Peaks of May 2024", ""], [f"Table S2, wild type, 37 degrees{separator * 3}"]])
    return "\n".join([*title, *dialect.comments, buffer.getvalue()]).replace("\n", rng.choice(["\n", "\r\n"]))


@pytest.mark.parametrize("name", DIALECTS)
def test_every_dialect_gives_the_same_sequences(read, name):
    has, rng = DIALECTS[name].has.split(), random.Random(name)
    for _ in range(ROUNDS):
        regions = draw(rng)
        text, size = save(name, regions, rng), rng.choice([None, 21])
        records = read(text, "table.txt", size=size)
        expected = []
        for region in regions:
            middle = region.summit if "summit" in has else (region.start + region.stop) // 2
            start, stop = (middle - 10, middle + 11) if size else (region.start, region.stop)
            contig, is_minus = "chr" + region.contig[-1], "strand" in has and region.strand == "-"
            bases = CONTIGS[contig][start:stop]
            summit = stop - 1 - middle if is_minus else middle - start
            expected.append((opposite(bases) if is_minus else bases, (contig, start, "-" if is_minus else "+"), summit))
        texts, places, summits = map(list, zip(*expected, strict=True))
        assert (records.places, records.texts) == (places, texts), text
        assert records.summits == (summits if "summit" in has else None), text
        if "strength" in has:
            assert np.corrcoef(records.strengths, [region.strength for region in regions])[0, 1] > 0.9999, text
        if "name" in has:
            assert records.names == [region.name for region in regions], text
        assert not any(re.search("left out|cut short", note) for note in records.notes), text
