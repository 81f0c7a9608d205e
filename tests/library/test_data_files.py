"""The CSV files of a paper's data points, as people save them."""

import pytest

from hivrepro import InputError
from hivrepro.inputs.formats.series import Point, read_series

GROUPS = ("indirect", "direct")
HEADER = "year,group,value,source\n"


@pytest.fixture
def read(tmp_path):
    def run(content, percent=False):
        if isinstance(content, str):
            content = content.encode()
        (tmp_path / "data.csv").write_bytes(content)
        return read_series(tmp_path / "data.csv", percent, GROUPS)

    return run


@pytest.mark.parametrize(
    "content",
    [
        HEADER + "1990,direct,9.3,Enquête\n",
        (HEADER + "1990,direct,9.3,Enquête\n").encode("utf-8-sig"),
        "year\tgroup\tvalue\tsource\r\n1990\tdirect\t9.3\tEnquête\r\n".encode("utf-16"),
        "year;group;value;source\r\n1990;direct;9,3;Enquête\r\n".encode("cp1252"),
        "sep=;\nyear;group;value;source\n1990;direct;9,300 %;Enquête",
        "Prevalence, by year\n\n" + HEADER + ",,,\n\n1990,direct,9.3%,Enquête\n1991,direct,,\n\n",
        'SOURCE, Value ,Group,Year\nEnquête,"9.3", Direct ,1990.0',
    ],
)
def test_percentages_as_people_save_them(read, content):
    assert read(content, percent=True) == [Point(1990, "direct", 9.3, "Enquête")]


@pytest.mark.parametrize(
    "rows",
    [
        'year,group,value\n1971,direct,"17,525"',
        "year;group;value\n1971;direct;17.525",
        "year;group;value\n1971;direct;17\u202f525",
        "year\tgroup\tvalue\n1971\tdirect\t17,525\n1990\tdirect\t1,041,000",
    ],
)
def test_thousands_separators_with_one_reading(read, rows):
    assert read(rows)[0].value == 17525


def test_a_thai_code_page(read):
    source = "กองระบาดวิทยา กระทรวงสาธารณสุข รายงานการเฝ้าระวังการติดเชื้อเอชไอวี"
    (point,) = read(f"{HEADER}1990,direct,9,{source}".encode("cp874"))
    assert point.source == source


@pytest.mark.parametrize("content", ["", HEADER])
def test_a_file_without_points(read, content):
    assert read(content) == []


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("year\tgroup\tvalue\n1971\tdirect\t17,525", "line 2, value: '17,525' is ambiguous"),
        ("year;group;value\n1971;direct;17,525", "line 2, value: '17,525' is ambiguous"),
        (HEADER + "1971,direct,17.525,x", "line 2, value: '17.525' is ambiguous"),
        (HEADER + "1971,direct,17,525", "line 2: more cells than the header has"),
        (HEADER + "1971,direct,17,525,x", "line 2: more cells than the header has"),
        (HEADER + "1971,dirct,5,x", "line 2, group: unknown group 'dirct'; did you mean 'direct'"),
        (HEADER + "1971,direct,5,x\n1971,Direct,6,x", "line 3, group: a second value for direct in 1971"),
        (HEADER + "1971,direct,NaN,x", "line 2, value: must be a finite number"),
        (HEADER + "1971,direct,-5,x", "line 2, value: -5 is not a number of persons"),
        (HEADER + "2533,direct,5,x", "line 2, year: 2533 is not a year"),
        (HEADER + '1971,direct,5,"x\n1972,direct,6,y\n', "is opened and never closed"),
        ("year,group,count\n1971,direct,5", "value: no header row"),
        ("year,group,value,Value\n1971,direct,5,6", "line 1, value: repeated column"),
    ],
)
def test_bad_rows_are_named(read, content, message):
    with pytest.raises(InputError) as raised:
        read(content)
    assert "data.csv: " in str(raised.value)
    assert message in str(raised.value)


def test_a_percentage_above_100(read):
    with pytest.raises(InputError, match="not a percentage from 0 to 100"):
        read(HEADER + "1990,direct,330,x", percent=True)
