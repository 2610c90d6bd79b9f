"""Limits on input, all well above real use. docs/inputs.md states them."""

MIN_WIDTH = 2
MAX_WIDTH = 100
"""The kernels keep a window's score in 16 bits, which is safe up to here."""

MAX_MOTIFS = 100
MAX_SEARCH_BASES = 200_000_000
"""Bases in one dataset that is searched for motifs. It takes about 30 bytes of memory for each."""
