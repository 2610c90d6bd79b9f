"""The sites in MEME's text and XML output."""

import re

from motifdask.core.errors import InputError
from motifdask.files.text import excerpt
from motifdask.formats.finders.reported import Reported, Site, numbered, score_of
from motifdask.formats.motifs.meme_markup import parse_xml

_MOTIF = re.compile(r"MOTIF\s+(\S+).*\swidth =.*E-value = (\S+)")
_SITE = re.compile(r"(\S+)\s+(?:([+-])\s+)?(\d{1,12})\s+\d\.\d+e[-+]\d+\s+(.+)")


def read_text(text: str, origin: str) -> list[Reported]:
    """Read the tables "sites sorted by position p-value". Starts count from 1, at the left on either strand."""
    motifs: list[Reported] = []
    rules = None  # lines of dashes since the table's title: its rows lie between the second and the third
    for place, line in numbered(text, origin):
        if heading := _MOTIF.match(line):
            motifs.append(Reported(heading[1], score_of(heading[2])))
            width = int(re.findall(r"width =\s*(\d{1,6})", line + " width = 0")[0])
        elif motifs and line.endswith("sites sorted by position p-value"):
            rules = 0
        elif rules is not None and line.startswith("-----"):
            rules = rules + 1 if rules < 2 else None
        elif rules == 2 and line:
            row = _SITE.fullmatch(line)
            words = row[4].split() if row else []
            # The site stands between its flanks, of which one or both may be missing.
            texts = words[1:2] if len(words) == 3 else [word for word in words if len(word) == width]
            if not row or not texts:
                raise InputError(f"{place}: not a site of MEME: {excerpt(line)}")
            start = int(row[3]) - 1
            left_flank = len(texts) == 2 and (start > 0 or row[2] == "-")
            motifs[-1].sites.append(Site(row[1], start, start + width, row[2] or "+", texts[left_flank], place))
    if rules is not None:
        raise InputError(f"{origin}: the file ends within a table of sites")
    return motifs


def read_xml(text: str, origin: str) -> list[Reported]:
    """Read the contributing sites. Positions count from 0."""
    root = parse_xml(text, origin)
    try:
        letters = {one.get("id"): one.attrib["symbol"] for one in root.iter("letter")}
        sequences = {one.get("id"): (one.attrib["name"], k) for k, one in enumerate(root.iter("sequence"))}
        motifs: list[Reported] = []
        for element in root.iter("motif"):
            motif = Reported(element.attrib["name"], score_of(element.get("e_value", "")))
            for number, site in enumerate(element.iter("contributing_site"), 1):
                word = "".join(letters[one.get("letter_id")] for one in site.iter("letter_ref"))
                (name, index), start = sequences[site.get("sequence_id")], int(site.attrib["position"])
                strand = "-" if site.get("strand") == "minus" else "+"
                place = f"{origin}, site {number} of motif {len(motifs) + 1}"
                motif.sites.append(Site(name, start, start + len(word), strand, word, place, index))
            motifs.append(motif)
    except (KeyError, ValueError) as error:
        raise InputError(f"{origin}: MEME's XML is damaged ({error})") from None
    return motifs
