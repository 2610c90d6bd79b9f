import csv
import io

import pytest
from hypothesis import given
from hypothesis import strategies as st

from motifdask.core.errors import InputError
from motifdask.formats.tabular import parse_rows, whole_number

REQUIRED = ("dataset", "stop")
FORMS = [
    "dataset\tstop\na\t1\nb\t2",
    "Dataset , END\n a , 1\nb,2\n",
    "sep=;\nMy sites, May;\n;\nDATASET;Stop;;\na;1;;\n;;;\nb;2\n",
    '"","stop","dataset"\n"1","1" ,"a"\n"2",2,"b"\n',
    '# the dataset and its stop\n#dataset\tstop\na\t1\n# a 6" note\ndataset\tstop\nb\t2\n'.replace(
        "\ndataset", "\n#dataset"
    ),
    "dataset,stop\na,1\ndataset,stop\nb,2\n",
    '"dataset"\t"stop"\n"x"\t"a"\t1\n"y"\t"b"\t2\n',
    '"dataset" "stop"\n"1" "a" 1\n"2" "b" 2\n',
    "dataset;stop\n1;a;1\n\n2;b;2\n",
    "dataset\tstop\nfirst\ta\t1\nsecond\tb\t2\n",
    "dataset\tstop\na\ta\t1\nb\tb\t2\n",
    "dataset   stop\na   1  \n  b 2\n",
]


@pytest.mark.parametrize("text", FORMS)
def test_each_form_gives_the_clean_rows(text):
    rows = parse_rows(text, "t.csv", REQUIRED, {"end": "stop"})
    assert [row.values for row in rows] == [{"dataset": "a", "stop": "1"}, {"dataset": "b", "stop": "2"}]


def test_lines_are_those_of_the_file():
    rows = parse_rows('Title\n\ndataset,stop,Cell Type\na,1,"two\nlines"\n\nb,2\n', "t.csv", REQUIRED)
    assert [(row.line, row.values["cell_type"]) for row in rows] == [(4, "two\nlines"), (7, "")]


def test_a_stray_quote_among_tabs_swallows_nothing():
    rows = parse_rows('dataset\tstop\n"a\t1\nb\t2\n', "t.tsv", REQUIRED)
    assert [row.values["dataset"] for row in rows] == ['"a', "b"]


def test_rows_that_are_commented_out_are_counted(caplog):
    assert len(parse_rows("dataset,stop\n#a,1\nb,2\n", "t.csv", REQUIRED)) == 1
    assert "1 row with '#' in front" in caplog.text


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "is empty"),
        ("a,1\n", "needs a header row with the columns dataset, stop"),
        ("\ndataset,start\n", "line 2: there is no column 'stop'"),
        ("dataset,stop,Stop\n", "two columns are called 'stop'"),
        ("dataset,stop\na,b,1\n", "line 2: 3 cells"),
        ('dataset,stop\na,1\n"b,2\nc,3\n', "line 3: a quote is not closed"),
    ],
)
def test_refusals(text, cause):
    with pytest.raises(InputError, match=rf"^t\.csv.*{cause}"):
        parse_rows(text, "t.csv", REQUIRED)


CELL = st.text("ab ,;\t\"'=ü\n", min_size=1, max_size=6).map(lambda text: f"x{text}x")


@given(st.lists(st.tuples(CELL, CELL), max_size=5), st.sampled_from(",;\t"))
def test_what_the_csv_module_writes_is_read_back(rows, separator):
    csv.writer(buffer := io.StringIO(), delimiter=separator, lineterminator="\n").writerows([REQUIRED, *rows])
    assert [tuple(row.values.values()) for row in parse_rows(buffer.getvalue(), "t", REQUIRED)] == rows


def test_whole_numbers():
    assert {whole_number(text) for text in ("1200", "1200.0", "1200,00", "1,200", "1 200", "+1200")} == {1200}
    assert {whole_number(text) for text in ("1.200", "1.000", "12.5", "1e3", "", "1,20", "9" * 5000)} == {None}


def test_two_stray_quotes_among_tabs_swallow_no_rows():
    text = 'dataset\tnote\tstop\na\t"5 prime\t1\nb\t-\t2\nc\t3"\t3\n'
    assert [row.values["stop"] for row in parse_rows(text, "t.tsv", REQUIRED)] == ["1", "2", "3"]
