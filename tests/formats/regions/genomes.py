import re
import struct

import numpy as np

from tests.support import random_dna

CONTIGS = {f"chr{k}": random_dna(np.random.default_rng(k), 2000) for k in (1, 2)}


def fasta(contigs, width=70):
    lines = (
        [f">{name} x", *(text[k : k + width] for k in range(0, len(text), width))] for name, text in contigs.items()
    )
    return "".join(f"{line}\n" for some in lines for line in some)


def two_bit(contigs, order="<", version=0):
    def numbers(*values):
        return struct.pack(f"{order}{len(values)}I", *values)

    def stretches(pattern, text):
        found = list(re.finditer(pattern, text))
        return numbers(len(found), *(one.start() for one in found), *(len(one[0]) for one in found))

    index, bodies = b"", b""
    start = 16 + sum(1 + len(name) + (8 if version else 4) for name in contigs)
    for name, text in contigs.items():
        index += bytes([len(name)]) + name.encode() + struct.pack(order + "IQ"[version], start + len(bodies))
        digits = text.upper().translate(str.maketrans("TCAGN", "01230")) + "000"
        packed = bytes(int(digits[k : k + 4], 4) for k in range(0, len(text), 4))
        bodies += numbers(len(text)) + stretches("[Nn]+", text) + stretches("[a-z]+", text) + numbers(0) + packed
    return numbers(0x1A412743, version, len(contigs), 0) + index + bodies
