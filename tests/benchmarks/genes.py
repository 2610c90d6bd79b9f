"""Lists of genes: python -m tests.benchmarks.genes COMMAND

SUITE is a folder with genes.gff3.gz, genome.2bit, library.meme, and a datasets.tsv whose column `list` names the
lists. Beside each are its promoters as NAME.fa and its factor's motif as NAME.expected.meme.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

import click
import numpy as np
import polars as pl

import motifdask
from tests.benchmarks import scoring
from tests.benchmarks.peers import matrices_in
from tests.formats.genes.annotations import large_annotation

SUITE = click.argument("suite", type=click.Path(exists=True, file_okay=False, path_type=Path))
TIMED = """
import resource, sys, time
import polars as pl
from motifdask.formats.genes.annotation import load_annotation
start = time.perf_counter()
{}
print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1000)
"""
READERS = {
    "Polars": "pl.read_csv(sys.argv[1], separator='\\t', has_header=False, comment_prefix='#', quote_char=None)",
    "for promoters": "load_annotation(sys.argv[1])",
    "for UTRs": "load_annotation(sys.argv[1], utrs=True)",
}


def both_verbs(suite, lists, workers):
    given = {"genes": suite / "genes.gff3.gz", "genome": suite / "genome.2bit", "promoter": (-500, 0)}
    yield "discover", motifdask.discover(lists, control="rest", workers=workers, **given)
    yield "enrich", motifdask.enrich(lists, control="rest", motif=suite / "library.meme", workers=workers, **given)


@click.group(help=__doc__)
def main():
    pass


@main.command()
@SUITE
@click.option("--workers", default=1)
def real(suite, workers):
    """Compare the promoters with the suite's, and score both verbs."""
    entries = scoring.read_table(suite / "datasets.tsv")
    lists = {entry["dataset"]: (suite / entry["list"]).read_text().split() for entry in entries}
    for verb, result in both_verbs(suite, lists, workers):
        run, rows, equal = motifdask.open(result), [], 0
        for name in lists:
            matrices = run.motifs.filter(dataset=name).sort("rank").collect()["matrix"].to_list()
            expected = matrices_in((suite / f"{name}.expected.meme").read_text())
            rows.append(scoring.recovery(list(map(np.array, matrices)), expected))
            bases = run.sequences.filter(dataset=name).collect()["bases"].to_list()
            equal += bases == scoring.read_fasta(suite / f"{name}.fa")
        print(verb, "first {:.3f}, found {:.3f}, others {:.2f};".format(*np.mean(rows, 0)), f"{equal} lists equal")


@main.command()
@SUITE
@click.option("--count", default=100)
@click.option("--seed", default=0)
@click.option("--workers", default=1)
def nulls(suite, count, seed, workers):
    """Count the lists with a significant motif, among random ones and among those drawn by their promoters' GC."""
    names = pl.read_csv(suite / "genes.gff3.gz", separator="\t", has_header=False, comment_prefix="#")[:, 8]
    given = {"genes": suite / "genes.gff3.gz", "genome": suite / "genome.2bit"}
    result = motifdask.scan(names.str.extract("ID=([^;]+)").to_list(), motif="TTGACGCATGGA", workers=1, **given)
    gc = pl.col("bases").str.count_matches("[GCgc]") / pl.col("length")
    genes = motifdask.table(result, "sequences").select("sequence", z=(gc - gc.mean()) / gc.std())
    rng = np.random.default_rng(seed)
    for design, slopes in (("random", [0]), ("by GC", [-1.5, 1.5])):
        lists = {}
        for k in range(count):
            weights = 1 / (1 + np.exp(2 - slopes[k % len(slopes)] * genes["z"].to_numpy()))
            chosen = rng.choice(len(genes), rng.integers(20, 301), replace=False, p=weights / weights.sum())
            lists[f"list{k}"] = genes["sequence"].gather(chosen).to_list()
        for verb, result in both_verbs(suite, lists, workers):
            called = motifdask.table(result, "motifs").filter("significant")
            print(f"{design}, {verb}: {called['dataset'].n_unique()} of {count}", called["consensus"].to_list()[:12])


@main.command()
@click.option("--lines", default=3_000_000)
def reading(lines):
    """Time the reading of a generated annotation of human size, beside Polars's parsing of its columns."""
    for form in ("gtf", "gff3"):
        with tempfile.NamedTemporaryFile("w", suffix=f".{form}") as file:
            file.writelines(large_annotation(form, lines))
            file.flush()
            print(f"{form}, {Path(file.name).stat().st_size / 1e6:.0f} MB")
            for _ in range(2):
                for name, call in READERS.items():
                    said = subprocess.run([sys.executable, "-c", TIMED.format(call), file.name], stdout=subprocess.PIPE)
                    print("  {}: {:.2f} s, {:.0f} MB".format(name, *map(float, said.stdout.split())))


if __name__ == "__main__":
    main()
