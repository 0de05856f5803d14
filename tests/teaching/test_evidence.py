"""The US data, and a model's moments beside theirs."""

import numpy as np
import pytest

import dsge_widgets as dw
from dsge_widgets.teaching import moments_beside_data, observed_returns, us_data


@pytest.fixture(scope="module")
def hansen():
    return dw.load("hansen").solve(order=1)


def test_the_table_is_whole():
    data = us_data()
    assert (str(data.index[0]), str(data.index[-1]), len(data)) == ("1959Q1", "2009Q3", 203)
    assert data["output"].iloc[[0, -1]].tolist() == [2710.349, 12990.341]
    assert (data > 0).all(axis=None)


def test_the_observed_premium_is_named_as_a_solution_s_is(hansen):
    stocks, bills, premium = returns = observed_returns()
    assert stocks - bills == pytest.approx(premium)
    assert set(returns.index[1:]) <= set(hansen.asset_prices().index)


def test_both_sides_get_the_same_filter(hansen):
    table = moments_beside_data(hansen, output="y", investment="log(exp(y) - exp(c))")
    data = us_data().iloc[1:]
    logs = np.log(data[["output", "investment"]].div(data["population"], axis=0)).to_numpy()
    second = np.diff(np.eye(len(logs)), 2, axis=0)
    cycle = logs - np.linalg.solve(np.eye(len(logs)) + 1600 * second.T @ second, logs)
    assert table["s.d., %", "US data"].tolist() == pytest.approx(100 * cycle.std(axis=0, ddof=1))
    assert table["corr. with output", "US data"].tolist() == pytest.approx(np.corrcoef(cycle.T)[0])
    # Hansen (1985) has 1.76 and 5.71, from shorter samples.
    assert table["s.d., %", "order 1"].tolist() == pytest.approx([1.76, 5.71], rel=0.04)


def test_rates_may_go_unfiltered(hansen):
    table = moments_beside_data(hansen, real_rate="r", inflation="0", hp_filter=None)
    assert table["mean, %", "order 1"]["real rate"] == pytest.approx(100 * np.log(1.01), rel=0.01)
    assert table["mean, %", "US data"]["inflation"] == pytest.approx(
        100 * np.log(216.385 / 28.98) / 202
    )
    assert np.isnan(table["autocorrelation", "order 1"]["inflation"])


@pytest.mark.parametrize(
    "series, message",
    [
        ({}, "Name the variable"),
        ({"outptu": "y"}, "Did you mean `output`"),
        ({"output": "gdp"}, "`gdp` is not one of the symbols"),
        ({"output": "log(z)"}, "has no value"),
        ({"output": "y", "hp_filter": None}, "has a trend"),
    ],
)
def test_a_comparison_without_meaning_is_refused(hansen, series, message):
    with pytest.raises(dw.ModelError, match=message):
        moments_beside_data(hansen, **series)
