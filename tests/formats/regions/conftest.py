import gzip

import pytest

from motifdask.core.options.base import Options
from motifdask.formats.inputs.reading import read_records
from tests.formats.regions.genomes import CONTIGS, fasta


@pytest.fixture
def read(tmp_path):
    (tmp_path / "genome").mkdir()
    (tmp_path / "genome/g.fa.gz").write_bytes(gzip.compress(fasta(CONTIGS).replace("\n", "\r\n").encode()))

    def read(content, name="p.bed", **options):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_records(str(tmp_path / name), Options(**{"genome": str(tmp_path / "genome/g.fa.gz"), **options}))

    return read
