"""How often `discover` calls a motif where there is none: python -m tests.benchmarks.calibration [--genome FASTA]"""

import gzip

import click
import numpy as np
from Bio import SeqIO

from tests.designs import best_p, null_dataset


@click.command(help=__doc__)
@click.option("--datasets", default=1000, show_default=True)
@click.option("--first-seed", default=1000, show_default=True)
@click.option("--genome", help="A FASTA file, from which half of the datasets with a control are cut.")
def main(datasets, first_seed, genome):
    if genome:
        with (gzip.open if genome.endswith(".gz") else open)(genome, "rt") as handle:
            genome = "".join(str(record.seq) for record in SeqIO.parse(handle, "fasta"))
    drawn = (null_dataset(seed, 5000, genome) for seed in range(first_seed, first_seed + datasets))
    sizes, controlled, p = np.array([(len(texts), bool(other), best_p(texts, other)) for texts, other in drawn]).T
    print("| sequences | control | datasets | called at 0.05 | at 0.01 |\n|---|---|---|---|---|")
    groups = [
        (f"{low:,} to {high:,} | {name}", (low <= sizes) & (sizes <= high) & (controlled == flag))
        for flag, name in enumerate(("no", "yes"))
        for low, high in ((10, 49), (50, 299), (300, 5000))
    ]
    for name, members in [*groups, ("all |", sizes > 0)]:
        print(f"| {name} | {members.sum()} | {(p[members] <= 0.05).sum()} | {(p[members] <= 0.01).sum()} |")


if __name__ == "__main__":
    main()
