"""Motifs as a notebook shows them."""

import base64
import html

from motifdask.core.motif import Motif

_SHOWN = 20


class Gallery(list[Motif]):
    """A list that draws its motifs on both strands."""

    def _repr_html_(self) -> str:
        rows = "".join(
            f"<tr><th>{html.escape(motif.name)}</th>{_cell(motif)}{_cell(motif.reverse_complement())}</tr>"
            for motif in self[:_SHOWN]
        )
        rest = f"<p>... and {len(self) - _SHOWN:,} more</p>" if len(self) > _SHOWN else ""
        return f"<table>{rows}</table>{rest}" if self else "<p>No motifs</p>"


def _cell(motif: Motif) -> str:
    """Embed the logo as an image: notebooks that are not trusted strip inline SVG."""
    source = base64.b64encode(motif.svg().encode()).decode()
    return f'<td><img alt="{motif.consensus}" src="data:image/svg+xml;base64,{source}"></td>'
