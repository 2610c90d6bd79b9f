"""The output of other motif finders. The program is told by the content of the file."""

import re

from motifdask.core.errors import InputError
from motifdask.formats.finders import gff, improbizer, listings, meme, prospector, tables
from motifdask.formats.finders.reported import Reported
from motifdask.formats.motifs import parse_motifs

_READERS = (
    (r"sites sorted by position p-value", meme.read_text),
    (r"<contributing_site ", meme.read_xml),
    (r"BioProspector Search Result|^Motif #\d+: \(", prospector.read_bioprospector),
    (r"^Motif\.\d+\.\d+\s", prospector.read_mdmodule),
    (r"Improbizer Results", improbizer.read),
    (r"^Best occurrences", listings.read_weeder),
    (r"\A\s*AlignACE|^MAP Score:", listings.read_alignace),
    (rf"^#INCLUSive GFF|^{gff.FEATURE}", gff.read),
)


def parse_results(text: str, origin: str, dataset: str = "") -> list[Reported]:
    """Read the motifs in `text`, which came from the file `origin`. Any file of matrices will do as well."""
    for pattern, reader in _READERS:
        if re.search(pattern, text, re.MULTILINE):
            return reader(text, origin)
    if tables.recognises(text):
        return tables.read(text, origin, dataset)
    try:
        return [Reported(motif.name, matrix=motif.probabilities) for motif in parse_motifs(text, origin)]
    except InputError as error:
        raise InputError(
            f"{error}. Nor is it a finder's output that lists sites, or a table with the columns sequence, start, stop"
        ) from None
