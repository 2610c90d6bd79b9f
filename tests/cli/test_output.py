"""Output that comes in pieces."""

import gzip

import fsspec
import pytest

from motifdask.cli.output import emit
from motifdask.core.errors import StoreError


@pytest.mark.parametrize("name", ["sites.bed", "sites.bed.gz"])
@pytest.mark.parametrize("scheme", ["", "memory://"])
def test_pieces_replace_a_file_whole_or_not_at_all(tmp_path, scheme, name):
    def failing():
        yield "half"
        raise StoreError("the run is gone")

    emit(iter(["é\n", b"", b"two\n"]), output := f"{scheme}{tmp_path}/{name}")
    with pytest.raises(StoreError, match="the run is gone"):
        emit(failing(), output)
    with fsspec.open(output) as handle:
        raw = handle.read()
    assert (gzip.decompress(raw) if name.endswith(".gz") else raw).decode() == "é\ntwo\n"
    assert [path.name for path in tmp_path.iterdir()] == ([] if scheme else [name])


def test_pieces_go_to_standard_output_in_turn(capfd):
    emit(iter([]), None)
    emit(iter(["one\n", "two\n"]), "-")
    assert capfd.readouterr().out == "one\ntwo\n"
