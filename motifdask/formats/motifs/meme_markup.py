"""The XML and HTML output of MEME, DREME and STREME."""

import json
import re
from collections.abc import Sequence
from typing import Any
from xml.etree import ElementTree

from motifdask.core.arrays import Array
from motifdask.core.errors import InputError
from motifdask.core.motif import Motif
from motifdask.files.text import excerpt, line_at
from motifdask.formats.motifs.cells import by_base, numbers
from motifdask.formats.motifs.entries import Entry, attempt
from motifdask.formats.motifs.matrix import annotated, check_width, make_motif, to_background

_KEYS = (("name", "seq", "id"), ("alt",), ("sites", "nsites", "total_sites"), ("e_value", "evalue"))


def recognises(text: str) -> bool:
    """Tell whether `text` is markup."""
    return text.lstrip().startswith("<")


def read(text: str, origin: str, _first: int) -> list[Entry]:
    """Read every motif of a whole file."""
    if more := re.search(r"(?im)^</html>\s*+(?=\S)", text):
        raise InputError(f"{origin}, line {line_at(text, more.end())}: another file starts here: convert each alone")
    if data := re.search(r"var data = (?=\{)", text):
        return _read_html(text, data.end(), origin)
    if re.search(r"(?i)<html", text[:2000]):
        raise InputError(f"{origin}: a web page without motifs; the download may have failed")
    root = parse_xml(text, origin)
    shares = root.findall(".//background_frequencies/alphabet_array") or root.findall(".//background")
    background = to_background(_row(shares[0])) if shares else None
    rows = {one: one.findall("probabilities/*/*") or one.findall("pos") for one in root.iterfind("motifs/motif")}
    return [attempt(_motif, one.attrib, rows[one], origin, background) for one in rows]


def parse_xml(text: str, origin: str) -> ElementTree.Element:
    """Give the root of the MEME Suite's XML. Entities, which can expand without bound, are refused."""
    if "<!ENTITY" in text:
        raise InputError(f"{origin}: the XML declares entities, which no motif file does")
    try:
        return ElementTree.fromstring(text.lstrip())
    except ElementTree.ParseError as error:
        raise InputError(f"{origin}: the XML is damaged ({error})") from None


def _read_html(text: str, start: int, origin: str) -> list[Entry]:
    """Read the JSON from which the page draws itself."""
    try:
        data = json.JSONDecoder().raw_decode(text, start)[0]
        shares = data.get("background", {}).get("freqs") or data.get("control_db", {}).get("freqs") or []
        background = to_background(numbers(list(map(str, shares))))
        entries = [(motif, [numbers(list(map(str, row))) for row in motif["pwm"]]) for motif in data["motifs"]]
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        raise InputError(f"{origin}: the page holds no motifs that can be read; give the .txt or .xml file") from None
    return [attempt(_motif, details, rows, origin, background) for details, rows in entries]


def _row(element: ElementTree.Element) -> list[float] | None:
    """Read a value for each base, from attributes or from children."""
    given = {child.get("letter_id", "").removeprefix("letter_"): child.text or "" for child in element}
    return by_base(given or {key: value for key, value in element.attrib.items() if key.isupper()})


def _motif(details: dict[str, Any], rows: Sequence[Any], origin: str, background: Array | None) -> Motif:
    name, alt, sites, evalue = (next((str(details[key]) for key in keys if details.get(key)), "") for keys in _KEYS)
    check_width(len(rows), name, origin)
    parsed = (_row(row) if isinstance(row, ElementTree.Element) else row for row in rows)
    complete = [row for row in parsed if row and len(row) == 4]
    if len(complete) < len(rows):
        raise InputError(f"{origin}: motif {excerpt(name)} is not DNA or RNA: it needs a number for each of four bases")
    return annotated(make_motif(name, complete, origin, alt), sites, evalue, background)
