"""MUSCLE, version 3 or 5, as the aligner of the published vote."""

import re

from motifdask.steps.vote.outside.process import ProgramError, scratch

_MANY = 300
"""From this many sequences MUSCLE 5 needs its faster algorithm."""


def align(seconds: float, texts: list[str]) -> list[str]:
    """Give `texts` in the same order, padded with "-" to one length."""
    distinct = list(dict.fromkeys(texts))
    if len(distinct) < 2:
        return texts
    with scratch(seconds) as place:
        given = place.write_fasta("sites.fa", distinct)
        if re.search(r"v3\.", place.run("muscle", "-version")):
            place.run("muscle", "-in", given, "-out", "aligned.fa", "-seqtype", "dna", "-quiet")
        else:
            mode = "-align" if len(distinct) < _MANY else "-super5"
            place.run("muscle", mode, given, "-output", "aligned.fa", "-nt", "-threads", 1)
        records = (record.split() for record in place.read("aligned.fa").split(">")[1:])
        found = {name: "".join(lines).upper() for name, *lines in filter(None, records)}
    rows = {text: found.get(f"s{k}", "") for k, text in enumerate(distinct)}
    if any(row.replace("-", "") != text for text, row in rows.items()) or len(set(map(len, rows.values()))) > 1:
        raise ProgramError("muscle did not give an alignment of the sites")
    return [rows[text] for text in texts]
