"""What users of pandas, NumPy and multiprocessing hand over."""

import multiprocessing
import os
import pickle
import subprocess
import sys
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

import hivrepro

BASE = "hsieh2006/fig02"


def test_a_scenario_goes_to_another_process():
    scenarios = [hivrepro.load_scenario(BASE, set={"theta": theta}) for theta in (0.3, 0.4, 0.5)]
    hivrepro.simulate(scenarios[0])
    assert pickle.loads(pickle.dumps(scenarios)) == scenarios
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        assert pool.map(hivrepro.r0, scenarios) == pytest.approx([5.5046, 5.4727, 5.4028], abs=5e-5)


def test_an_error_comes_back_from_another_process():
    error = pickle.loads(pickle.dumps(hivrepro.InputError("file", "key", "cause")))
    assert str(error) == "file: key: cause"


@pytest.mark.parametrize("dtype", ["float16", "float32", "Float32", "longdouble", "object", "string", "category"])
def test_a_sweep_takes_any_dtype(dtype):
    sets = pd.DataFrame({"p11": [0.2], "p12": [0.8]}).astype(dtype)
    assert hivrepro.sweep(BASE, sets)["R0"].item() == pytest.approx(5.6860, abs=5e-5)


@pytest.mark.parametrize(
    "sets",
    [
        pd.DataFrame({"theta": ["1/3"]}),
        pd.DataFrame({"theta": [Fraction(1, 3)]}),
        pd.Series([1 / 3], name="theta"),
        pd.Series({"theta": 1 / 3}),
        {"theta": np.array([1 / 3])},
        {"theta": 1 / 3},
        [{"theta": Decimal(1) / 3}],
    ],
)
def test_a_sweep_takes_fractions_and_any_table(sets):
    assert hivrepro.sweep(BASE, sets)["R0"].item() == pytest.approx(5.4982, abs=5e-5)


def test_an_empty_sweep_is_an_empty_table():
    assert hivrepro.sweep(BASE, pd.DataFrame({"theta": []})).shape == (0, 10)


def test_a_run_goes_on_from_a_row_of_another():
    first = hivrepro.simulate(hivrepro.load_scenario(BASE, years=np.int8(20)))
    second = hivrepro.load_scenario(
        BASE, initial=first.iloc[-1], years=np.array(30.0), set=pd.Series({"theta": np.float32(0.5)})
    )
    in_two_parts = hivrepro.simulate(second).iloc[-1]
    in_one = hivrepro.simulate(BASE).loc[50]
    np.testing.assert_allclose(in_two_parts, in_one, rtol=1e-8)


def test_narrow_floats_stand_for_the_decimals_that_they_print_as():
    mixing = pd.Series({"p11": 0.2, "p12": 0.8}, dtype="float32")
    factors = pd.Series({"beta_m22": 0.1}, dtype="float32")
    change = pd.Series({"at": np.uint8(3), "scale": factors})
    scenario = hivrepro.load_scenario(BASE, set=mixing, changes=[change])
    assert scenario.final_parameters["p11"] == 0.2
    assert scenario.final_parameters["beta_m22"] == 0.001


def test_figures_do_not_care_about_a_stale_backend():
    code = "from hivrepro.books import PaperBook; PaperBook('kaur2014').figure('fig02')"
    subprocess.run([sys.executable, "-c", code], env=os.environ | {"MPLBACKEND": "Qt4Agg"}, check=True)
