"""The motifs that a function is given by name: a file, a pipe, a run, a consensus or a part of JASPAR."""

import logging

from motifdask.core.in_memory import InMemory
from motifdask.core.options.base import jaspar_part
from motifdask.files.locations import PathLike, locate
from motifdask.files.streams import capture
from motifdask.steps.factor_words import consensus_note
from motifdask.steps.option_files import open_runs


def library_at(given: PathLike) -> str:
    """Give the location for `load_motifs`, and warn of an unfinished run or of a word that may be a factor's name."""
    if isinstance(given, InMemory) or (isinstance(given, str) and jaspar_part(given)):
        return given
    open_runs([location := capture(given) or locate(given)])
    if note := consensus_note(location):
        logging.getLogger("motifdask").warning("%s.", note)
    return location
