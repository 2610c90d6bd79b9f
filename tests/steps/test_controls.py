import numpy as np
import pytest

import motifdask
from motifdask.core.options.base import Options
from motifdask.formats.inputs.sources import find_sources
from motifdask.steps.dataset import Dataset
from tests.support import WORD, opposite, random_dna, write_fasta


def gc(text):
    return (text.count("G") + text.count("C")) / len(text)


@pytest.fixture
def peaks(tmp_path):
    """A genome of poor and rich stretches, and 30 peaks in the rich ones, each with WORD in its middle."""
    rng = np.random.default_rng(0)
    shares = [(0.35, 0.15, 0.15, 0.35)] * 2 + [(0.18, 0.32, 0.32, 0.18)]
    stretches = [random_dna(rng, 1000, shares[k % 3]) for k in range(90)]
    stretches[2::3] = [text[:500] + WORD + text[512:] for text in stretches[2::3]]
    lines = [f"s0\t{3000 * k + 2460 - k}\t{3000 * k + 2550}\t.\t0\t{'+-'[k % 2]}\n" for k in range(30)]
    (tmp_path / "peaks.bed").write_text("".join(lines))
    return tmp_path / "peaks.bed", str(write_fasta(tmp_path / "genome.fa", ["".join(stretches)])), "".join(stretches)


def dataset(path, **options):
    return Dataset(find_sources([path])[0], Options(**options))


def test_genome_windows_match_length_and_gc_and_avoid_the_peaks_and_each_other(peaks):
    path, location, genome = peaks
    data = dataset(path, genome=location, control="genome")
    used = np.zeros(len(genome), int)
    for k, (_, start, _) in enumerate(data.records.places):
        peak, window = data.sequences.text(k), data.control.text(k)
        assert len(window) == len(peak)
        assert gc(window) == pytest.approx(gc(peak), abs=0.06)
        for at in (start, genome.index(window)):
            used[at : at + len(peak)] += 1
    assert used.max() == 1


@pytest.mark.parametrize("control", ["genome", "shuffle"])
def test_a_drawn_control_depends_on_the_seed_alone(peaks, control):
    first, again, other = (dataset(peaks[0], genome=peaks[1], control=control, seed=seed).control for seed in (1, 1, 2))
    assert (first.codes == again.codes).all()
    assert (first.codes != other.codes).any()


def test_a_genome_with_no_room_or_none_at_all_is_refused(peaks):
    with pytest.raises(motifdask.InputError, match="--genome"):
        dataset(peaks[1], control="genome").digest()
    peaks[0].write_text("s0\t0\t80000\n")
    with pytest.raises(motifdask.InputError, match="too little is left"):
        dataset(peaks[0], genome=peaks[1], control="genome").digest()


@pytest.mark.parametrize("step", ["discover", "scan"])
def test_sites_come_back_in_genome_coordinates(peaks, tmp_path, step):
    path, location, genome = peaks
    options = {"min_width": 12, "max_width": 12, "motifs": 1} if step == "discover" else {"motif": WORD}
    getattr(motifdask, step)(path, tmp_path / "run", genome=location, size=60, control="genome", **options)
    sites = motifdask.table(tmp_path / "run", "sites")
    assert set(sites["chrom_start"]) >= {3000 * k + 2500 for k in range(30)}
    for site in sites.iter_rows(named=True):
        there = genome[site["chrom_start"] : site["chrom_stop"]]
        assert site["text"] == (there if site["chrom_strand"] == "+" else opposite(there))


def test_lower_case_is_masked_on_request_in_the_input_and_the_control(tmp_path):
    path = write_fasta(tmp_path / "soft.fa", ["ACgtAC"])
    assert dataset(path).sequences.text(0) == "ACGTAC"
    masked = dataset(path, control=str(path), mask_lowercase=True)
    assert masked.sequences.text(0) == masked.control.text(0) == "ACNNAC"
