"""Users' text stays text in pages, in LaTeX and in spreadsheets."""

import html
import re

import pytest

from hivrepro import text
from hivrepro.errors import Problem
from hivrepro.present.latex import for_latex
from hivrepro.present.site.markup import html_of, mathml


def test_users_text_stays_text_in_a_page():
    typed = "<script>x</script> *a* _b_ `c` [d](e) $f$ | &amp; \\g ![h](https://i) ~~j~~"
    page = html_of(text.for_markdown(typed))
    assert re.findall("<.*?>", page) == ["<p>", "</p>"]
    assert html.unescape(page).strip() == f"<p>{typed}</p>"


def test_users_text_stays_text_in_latex():
    assert for_latex(r"\input{a} 5% $_x") == r"\textbackslash{}input\{a\} 5\% \$\_x"
    assert for_latex("β_m11 × 2") == r"$\beta_{m11}$ $\times$ 2"


def test_a_spreadsheet_gets_no_formula_and_keeps_negative_numbers():
    table = text.csv_table(["a"], [["=1+1"], ["@x"], ["-2+3"], ["-33.4"], [-1e-5]])
    assert table == "a\n'=1+1\n'@x\n'-2+3\n-33.4\n-1e-05\n"


def test_tex_that_cannot_be_rendered_is_an_error():
    assert 'class="overbar"' in mathml(r"\bar{c}_{f2}")
    with pytest.raises(Problem, match="nosuchcommand"):
        mathml(r"\nosuchcommand")
