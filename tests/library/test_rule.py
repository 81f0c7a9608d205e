"""Each term of the rule by which a hit becomes a cause."""

import numpy as np
import pytest

from hivrepro.audit.causes import chance, rule
from hivrepro.audit.causes.slip import NO_SLIP
from hivrepro.audit.computed import Computed
from hivrepro.audit.mismatches.inquiry import Causes
from hivrepro.inputs.formats.printed import Printed
from hivrepro.inputs.lookup import find_paper


def search_on(papers, **keys):
    project, paper = find_paper(str(papers.write(**keys)))
    return Causes(Computed(project.paper(paper))).search


def test_slips_that_crowd_around_the_printed_value_count_by_their_own_density():
    crowded = np.linspace(1.951, 2.049, 51)
    assert chance.expected_hits(Printed("2.000"), ours=1.0, values=crowded) == pytest.approx(50 / 200)


def test_each_calculation_that_a_slip_breaks_doubles_its_chance(papers):
    slipped = {"formula": "R0 * 1.2345678", "printed": f"{0.7 / 0.2 * 1.2345678:.8f}"}
    right = {"formula": "growth_rate", "printed": "0.300"}
    numbers = {"x": slipped, "y": {"formula": "beta * 1.1", "printed": "0.77000"}}
    alone = search_on(papers, model="sir", numbers=numbers).causes["x"]
    breaking = search_on(papers, model="sir", numbers=numbers | {"z": right}).causes["x"]
    assert breaking.breaks == ("z",)
    assert breaking.chance == pytest.approx(2 * alone.chance, rel=1e-3)


def test_a_weak_slip_that_explains_less_than_rounding_does_is_no_cause(papers):
    numbers = {"x": {"formula": "R0", "printed": "2.51"}, "y": {"formula": "growth_rate", "printed": "0.302"}}
    search = search_on(papers, model="sir", numbers=numbers)
    weighing = rule.Weighing(search, search.mismatches, search.reproduced, NO_SLIP)
    weak = rule.Cause(NO_SLIP, chance=0.01, gives=("x",))
    assert not weighing._beats_rounding(weak, lambda: {"x", "y"})
    assert weighing._beats_rounding(weak, lambda: {"y"})
    assert weighing._beats_rounding(weak._replace(chance=1e-5), lambda: {"x", "y"})


def test_further_hits_count_for_nothing_where_another_parameter_fits_as_well(papers):
    """Only the product c β matters, so c gives whatever a round β gives. An accepted chance then rests on one hit."""
    papers.write_model(
        "two", papers.model_text("sir").replace("beta: 0.5", "beta: 0.37, c: 1.3").replace("beta *", "c * beta *")
    )
    numbers = {
        "x": {"formula": "R0", "printed": f"{1.3 * 0.7 / 0.2:.7f}"},
        "y": {"formula": "growth_rate", "printed": f"{1.3 * 0.7 - 0.2:.7f}"},
    }
    search = search_on(papers, model="two", numbers=numbers)
    cause = search.causes["x"]
    assert cause.gives == ("x", "y")
    assert cause.chance >= min(search.expected(number, cause.slip, NO_SLIP) for number in search.mismatches)
