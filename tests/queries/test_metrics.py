import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sklearn.metrics import jaccard_score, matthews_corrcoef

from motifdask.queries import metrics

SIZE = 700
SITES = st.lists(st.tuples(st.integers(0, 1), st.integers(200, 330), st.sampled_from([1, 8, 12, 30, 300])), max_size=8)


def frame(sites):
    rows = [(case, start, start + width) for case, start, width in sites]
    return pl.LazyFrame(rows, dict.fromkeys(("case", "start", "stop"), pl.Int64), orient="row")


@pytest.mark.filterwarnings("ignore::UserWarning")
@settings(max_examples=30)
@given(SITES, SITES)
def test_the_measures_are_those_of_plain_sets(known, predicted):
    cases = pl.LazyFrame({"case": [0, 1], "base_count": SIZE, "width": 8, "true_width": 8})
    for row in metrics.measure(cases, frame(known), frame(predicted)).collect().iter_rows(named=True):
        real, called = ([set(range(a, a + w)) for c, a, w in sites if c == row["case"]] for sites in (known, predicted))
        hits = {(i, j) for i, a in enumerate(real) for j, b in enumerate(called) if len(a & b) >= len(a) / 4}
        assert (row["known_found"], row["predicted_true"]) == (len(dict(hits)), len({j for _, j in hits}))
        a, b = set().union(*real), set().union(*called)
        assert [row[n] for n in ("nTP", "nFP", "nFN", "nTN")] == [len(a & b), len(b - a), len(a - b), SIZE - len(a | b)]
        if not real:
            assert row["nCC"] is row["sSn"] is None
        elif row["case"] == 0:
            masks = [[i in bases for i in range(SIZE)] for bases in (a, b)]
            assert (row["nCC"], row["nPC"]) == pytest.approx((matthews_corrcoef(*masks), jaccard_score(*masks)))
