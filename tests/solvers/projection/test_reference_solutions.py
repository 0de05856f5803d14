"""The global solution against solvers that share no code with it."""

import json
from pathlib import Path

import numpy as np
import pytest

import dsge_widgets as dw

TRUTH = Path(__file__).parents[2] / "data" / "truth"


def rows(name, quick):
    """The rows that have a solution. Those at the positions in `quick` are always run."""
    solved = [row for row in json.loads((TRUTH / f"{name}.json").read_text()) if len(row) > 2]
    return [
        pytest.param(row, id=str(row["parameters"]), marks=() if i in quick else pytest.mark.slow)
        for i, row in enumerate(solved)
    ]


def assert_matches(found, row, tolerance):
    for field, value in found.items():
        assert value == pytest.approx(row[field], rel=tolerance, abs=tolerance), field
    assert len(found) == len(row) - 2


@pytest.mark.parametrize("row", rows("recursive_volatility", {2, 13, 15, 17, 19, 22, 24, 25}))
def test_precautionary_capital_and_prices(row):
    solution = dw.load("recursive_volatility").calibrate(row["parameters"]).solve(method="global")
    capital = solution.stochastic_steady_state["k"] - solution.steady_state["k"]
    prices = solution.asset_prices()["stochastic_steady_state"]
    found = {
        "precautionary_capital_percent": 100 * capital,
        "risk_free_rate_percent": 100 * prices["risk_free_rate"],
        "risk_premium_basis_points": 1e4 * prices["risk_premium"],
    }
    assert_matches(found, row, 5e-4)


@pytest.mark.parametrize("row", rows("long_run_risk", {0, 2, 7}))
def test_long_run_risk_means_and_the_ten_year_yield(row):
    solution = dw.load("long_run_risk").calibrate(row["parameters"]).solve(method="global")
    means = solution.asset_prices()["mean"].iloc[:3]
    found = {f"{name}_percent": 100 * value for name, value in means.items()}
    found["log_annual_price_dividend"] = solution.ergodic_mean["pd"] - np.log(12)
    found["ten_year_yield_percent"] = 100 * solution.yield_curve(120)[120]
    assert_matches(found, row, 3e-3)
