"""Write twelve small datasets, each with one planted word, into the folder given."""

import random
import sys
from pathlib import Path

folder, chance = Path(sys.argv[1]), random.Random(0)
folder.mkdir(parents=True)
for width in range(8, 20):
    word, lines = "".join(chance.choices("ACGT", k=width)), []
    for number in range(20):
        text, start = "".join(chance.choices("ACGT", k=200)), chance.randrange(200 - width)
        lines += [f">s{number}", text[:start] + word + text[start + width :]]
    (folder / f"width{width:02}.fa").write_text("\n".join(lines) + "\n")
