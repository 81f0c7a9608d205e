"""Files of data points for a figure."""

import pytest

from hivrepro.errors import InputError
from hivrepro.inputs.formats.points import read_points
from hivrepro.inputs.formats.series import read_series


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
        ("1,2\n3,4", "line 1: needs a line of headings"),
        ("year,cases\n1990,<5\n1991,8", "line 2: under 'cases', '<5' is not a number"),
        ("year,cases\n1990/91,5", "line 2: '1990/91' may be a date"),
        ("month,cases\n03/2020,5", "line 2: '03/2020' may be a date"),
        ("day\tcases\n1\t1,500", "line 2: under 'cases', '1,500' is ambiguous"),
        ("day,cases,cases\n1,2,3", "line 1: each column needs a heading of its own"),
        ("day,cases,deaths\ndays,persons,persons\n1,2,3", "line 2: .* remove a line of units"),
    ],
)
def test_what_could_be_misread_is_refused(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


@pytest.mark.parametrize(
    "text",
    [
        "# year,cases\n1991,8\n1992,1500",
        "year,cases\n1991,8*\n1992,1500",
        "year,cases\n1990,,\n1991,8\n1992,1500",
        "year;cases\n1991;8,0\n1992;1.500",
        "year  cases\n1991      8\n1992  1 500",
        "year,cases\n,(persons)\n1991,8\n1992,1500",
    ],
)
def test_no_first_point_is_lost(read, text):
    assert read(text) == {"cases": [(1991, 8), (1992, 1500)]}


def test_points_and_series_have_one_rule_for_thousands_and_points_say_so(tmp_path):
    path = tmp_path / "cases.csv"
    path.write_text("year;group;value\n1990;all;808\n1991;all;25.846")
    assert read_series(path, percent=False)[1].value == 25846

    told = []
    path.write_text("year;all\n1990;808\n1991;25.846")
    assert read_points(path, told.append)["all"][1] == (1991, 25846)
    assert "25.846 stands among whole numbers, and is read as 25846" in told[0]


def test_a_point_in_a_column_without_whole_numbers_is_a_decimal_point_whatever_the_delimiter(tmp_path):
    path = tmp_path / "points.csv"
    path.write_text("t;share\n1;2.425\n2;3.125\n")
    assert "2425" not in repr(read_points(path))
    path.write_text("t;cases\n1;2.425\n2;3\n")
    assert "2425" in repr(read_points(path))
