"""Run MEME and STREME, which must be on PATH, and read what they report."""

import re
import subprocess
from typing import NamedTuple

import numpy as np

_BLOCK = re.compile(r"^(\S+) +\( *(\d+)\) ([ACGT]+) +1 *$", re.MULTILINE)


class Answer(NamedTuple):
    matrix: np.ndarray | None
    sites: list  # (sequence, start, stop)


def _arguments(entry):
    return ["-minw", entry.get("min_width") or "6", "-maxw", entry.get("max_width") or "30", "-nmotifs", "1"]


def _both(entry):
    return (entry.get("strands") or "both") == "both"


def meme_command(path, entry):
    strands = ["-revcomp"] if _both(entry) else []
    return ["meme", str(path), "-dna", "-mod", "zoops", "-text", "-nostatus", *_arguments(entry), *strands]


def streme_command(path, entry):
    # STREME searches one strand only of RNA.
    long = [f"-{word}" if word.startswith("-") else word for word in _arguments(entry)]
    return ["streme", "--p", str(path), "--text", "--dna" if _both(entry) else "--rna", *long]


def matrices_in(text):
    blocks = re.findall(r"letter-probability matrix.*\n((?:(?:[ \t]*[\d.]+){4}[ \t]*\n)+)", text)
    return [np.array(block.split(), float).reshape(-1, 4) for block in blocks]


def matrix_in(text):
    return next(iter(matrices_in(text)), None)


def read_meme(text, path, entry):
    matrix = matrix_in(text)
    blocks = _BLOCK.findall(text)
    return Answer(matrix, [(name, int(start) - 1, int(start) - 1 + len(word)) for name, start, word in blocks])


def read_streme(text, path, entry):
    """STREME lists no sites, so FIMO finds them at its default threshold."""
    if (matrix := matrix_in(text)) is None:
        return Answer(None, [])
    command = ["fimo", "--text", "--max-strand", *([] if _both(entry) else ["--norc"]), "-", str(path)]
    lines = subprocess.run(command, input=text, capture_output=True, text=True, check=True).stdout.splitlines()
    return Answer(matrix, [(row[2], int(row[3]) - 1, int(row[4])) for row in (line.split("\t") for line in lines[1:])])


PEERS = {"meme": (meme_command, read_meme), "streme": (streme_command, read_streme)}


def meme_alignment(path, width, model):
    """Give the counts of MEME's sites, its background and its log10 E-value."""
    command = ["meme", str(path), "-dna", "-revcomp", "-mod", model, "-w", str(width), "-text", "-nostatus"]
    text = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    words = [["ACGT".index(base) for base in word] for _, _, word in _BLOCK.findall(text)]
    background = np.array(re.search(r"Background letter.*\n(.*)", text)[1].split()[1::2], float)
    mantissa, exponent = re.search(r"E-value = (\S+)", text)[1].split("e")
    counts = np.eye(4, dtype=np.int64)[words].sum(0)
    return counts, background / background.sum(), np.log10(float(mantissa)) + int(exponent)
