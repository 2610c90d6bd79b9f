import gzip
import os

import pytest

import motifdask
from motifdask.formats.regions import copies, streaming
from tests.formats.regions.genomes import CONTIGS, fasta


@pytest.fixture
def sweep(tmp_path, monkeypatch):
    """Scan five BED files. Gives the number of times that the genome was read."""
    for name in ("genome", "peaks"):
        (tmp_path / name).mkdir()
    genome = tmp_path / "genome/g.fa.gz"
    genome.write_bytes(gzip.compress(fasta(CONTIGS).encode()))
    for k in range(5):
        (tmp_path / f"peaks/p{k}.bed").write_text(f"{k % 2 + 1}\t{100 * k}\t{100 * k + 50}\n")
    reads, stream = [], streaming.stream_pieces
    monkeypatch.setattr(streaming, "stream_pieces", lambda location: reads.append(location) or stream(location))

    def sweep(**options):
        run, word = tmp_path / "run", CONTIGS["chr2"][310:325]
        motifdask.scan(tmp_path / "peaks", run, motif=word, genome=genome, p_value=1e-8, report=False, **options)
        assert motifdask.export(run, "bed").split()[:3] == ["chr2", "310", "325"]
        assert os.listdir(tmp_path / "genome") == ["g.fa.gz"]
        assert not list(run.rglob("genome-*"))
        return len(reads)

    return sweep


def test_a_sweep_reads_the_genome_once_and_leaves_nothing(sweep):
    assert sweep(workers=1) == 1
    assert not copies.KEPT._copies


def test_workers_read_a_copy_in_the_run_folder(sweep, monkeypatch):
    monkeypatch.setattr("motifdask.engine.genomes.InProcess", type(None))  # as if the tasks ran elsewhere
    copied, index_of = [], copies._index_of
    monkeypatch.setattr(copies, "_index_of", lambda copy: copied.append(copy) or index_of(copy))
    assert sweep(workers=1) == 1
    assert len(copied) >= 5
    assert all("/run/_staging/" in copy for copy in copied)
