"""Columns follow their sequences, and content gives one arrangement."""

import numpy as np

from motifdask.core.content import arranged, learnt_from, source_of
from motifdask.core.sequences import Sequences, decode
from tests.support import opposite, planted

TEXTS = planted(count=12, length=40)[0]
PEAKS = Sequences.from_texts(TEXTS).with_columns(summit=np.arange(12) + 10, strength=np.arange(12.0))


def at_summits(sequences):
    return decode(sequences.codes[sequences.bounds[:-1] + sequences.summits])


def test_columns_follow_every_cut_and_sample():
    pieces = PEAKS.pieces(PEAKS.bounds[[7, 2]] + 5, np.array([20, 30])).joined(PEAKS.take(np.array([4]))).first(3)
    assert pieces.columns["strength"].tolist() == [7, 2, 4]
    assert at_summits(pieces) == TEXTS[7][17] + TEXTS[2][12] + TEXTS[4][14]


def test_an_arrangement_turns_summits_and_leads_back():
    found = arranged(PEAKS, 2)
    assert 0 < found.turned.sum() < 12
    starts, turned = found.restored(PEAKS, found.sequences.bounds[:-1] + 3, found.sequences.bounds[:-1] + 9)
    for k, (start, is_turned, origin) in enumerate(zip(starts, turned, found.origins, strict=True)):
        turn = opposite if is_turned else str
        assert turn(found.sequences.text(k)[3:9]) == decode(PEAKS.codes[start : start + 6])
        assert turn(at_summits(found.sequences)[k]) == at_summits(PEAKS)[origin]


def test_a_source_is_known_by_a_part_of_its_sequences():
    sources = [source_of(PEAKS), source_of(Sequences.from_texts(planted(seed=1)[0])), None]
    assert learnt_from(Sequences.from_texts([opposite(text) for text in TEXTS[5:]]), sources) == [True, False, False]
