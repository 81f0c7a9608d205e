"""Files of data points for a figure."""

import pytest

from hivrepro.errors import InputError
from hivrepro.inputs.formats.points import read_points


@pytest.fixture
def read(tmp_path):
    def from_text(text):
        (tmp_path / "cases.csv").write_text(text)
        return read_points(tmp_path / "cases.csv")

    return from_text


@pytest.mark.parametrize("text", ["day,cases\n1.500,0.6\n1500,2", "day;cases\n1,5;0,6\n1500;2"])
def test_either_decimal_mark_gives_the_same_points(read, text):
    assert read(text) == {"cases": [(1.5, 0.6), (1500, 2)]}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("day;cases\n100;0,6\n1.500;0,2", "line 3: '1.500' is ambiguous"),
        ("day;cases\n100;0,625\n1.500;0,125", "line 3: '1.500' is ambiguous"),
        ("day,cases,cases\n1,2,3", "line 1: each column needs a heading of its own"),
        ("day,cases,deaths\ndays,persons,persons\n1,2,3", "line 2: .* remove a line of units"),
    ],
)
def test_what_could_be_misread_is_refused(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)
