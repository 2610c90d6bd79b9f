import random

import pytest

from motifdask.core.options.base import Options
from motifdask.formats.inputs.reading import read_records
from tests.formats.genes.annotations import draw, genome_for, write_organism


@pytest.fixture(scope="session")
def genes():
    return draw(random.Random(0), 24)


@pytest.fixture(scope="session")
def contigs(genes):
    return genome_for(genes, random.Random(1))


@pytest.fixture
def read(tmp_path, genes, contigs):
    """Read a list against the genes as RefSeq writes them, or against the text of another `annotation`."""
    given = write_organism(tmp_path, genes, contigs)

    def read(listed, annotation=None, **options):
        (tmp_path / "list.txt").write_text(listed if isinstance(listed, str) else "\n".join(listed))
        if annotation is not None:
            options["genes"] = tmp_path / f"annotation{len(list(tmp_path.iterdir()))}"
            options["genes"].write_bytes(annotation if isinstance(annotation, bytes) else annotation.encode())
        return read_records(str(tmp_path / "list.txt"), Options().updated(given | options))

    return read
