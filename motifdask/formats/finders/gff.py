"""Sites as GFF, which MotifSampler and FIMO write."""

import re

from motifdask.core.errors import InputError
from motifdask.files.text import excerpt
from motifdask.formats.finders.reported import Reported, Site, numbered, score_of

FEATURE = r"(\S+)[^\t\n]*\t[^\t\n]+\t[^\t\n]+\t(\d{1,12})\t(\d{1,12})\t\S+\t([-+.])\t\S+\t?(.*)"
_NAME = re.compile(r'\bid "+([^"]*)"|\bName=([^;]*)')
_TEXT = re.compile(r'\b(?:site "+|sequence=)([A-Za-z]+)')


def read(text: str, origin: str) -> list[Reported]:
    """Read the features, grouped by their id or Name. Starts count from 1, and ends are included."""
    motifs: dict[str, Reported] = {}
    for place, line in numbered(text, origin):
        if heading := re.match(r"#id: (\S+).*\sll: (\S+)", line):
            motifs[heading[1]] = Reported(heading[1], score_of(heading[2]))
        elif line and not line.startswith("#"):
            if not (feature := re.fullmatch(FEATURE, line)):
                raise InputError(f"{place}: not a line of GFF: {excerpt(line)}")
            sequence, first, last, strand, attributes = feature.groups()
            named, word = _NAME.search(attributes), _TEXT.search(attributes)
            # FIMO ends each Name with the sequence and the strand.
            name = (named[1] or named[2] or "").removesuffix(f"_{sequence}{strand}") if named else ""
            site = Site(sequence, int(first) - 1, int(last), strand.strip("."), word[1] if word else "", place)
            motifs.setdefault(name, Reported(name)).sites.append(site)
    return list(motifs.values())
