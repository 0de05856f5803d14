"""Asset prices against closed forms, the models' own variables and other methods."""

import numpy as np
import pytest

import dsge_widgets as dw

ENDOWMENT = """
var g; varexo e; parameters beta gamma mu rho s;
beta = 0.99; gamma = 5; mu = 0.005; rho = 0.6; s = 0.02;
model; g = mu + rho*(g(-1) - mu) + s*e; end;
steady_state_model; g = mu; end;
shocks; var e = 1; end;
// dsge-widgets: periods_per_year = 4
// dsge-widgets: log_discount_factor = log(beta) - gamma*g(+1)
// dsge-widgets: log_return = g(+1) - log(beta) - (1 - gamma)*(mu + rho*(g - mu))
"""


@pytest.mark.parametrize(
    "options",
    [
        {"order": 2},
        {"order": 5},
        {"method": "lognormal"},
        {"method": "conditionally_linear"},
        {"method": "global"},
    ],
)
def test_power_utility_with_autoregressive_growth(options):
    solution = dw.parse(ENDOWMENT).solve(**options)
    variance = 0.02**2
    expected = [
        4 * (-np.log(0.99) + 5 * 0.005 - 25 * variance / 2),
        4 * 5 * variance,
        4 * (5 * variance - variance / 2),
        2 * -np.expm1(-5 * variance) / np.sqrt(np.expm1(variance)),
        2 * np.sqrt(np.expm1(25 * variance)),
        4 * 25 * variance / 2,
    ]
    np.testing.assert_allclose(solution.asset_prices().T, [expected] * 2, rtol=1e-9)
    risk = np.cumsum(np.cumsum(0.6 ** np.arange(30)) ** 2) / np.arange(1, 31)
    yields = 4 * (-np.log(0.99) + 5 * 0.005 - 25 * variance / 2 * risk)
    np.testing.assert_allclose(solution.yield_curve(30), yields, rtol=1e-8)


def test_premium_is_zero_then_constant_then_moving():
    model = dw.load("long_run_risk")
    first, second, third = (
        model.solve(order).conditional_prices(periods=200, seed=0)["risk_premium"]
        for order in (1, 2, 3)
    )
    assert (first == 0).all()
    assert second.mean() > 0.05 and np.ptp(second) < 1e-14
    assert np.ptp(third) > 0.01


@pytest.mark.parametrize("order", [2, 3])
def test_headline_premia(order):
    solution = dw.load("long_run_risk").solve(order)
    prices, mean = solution.asset_prices()["mean"], solution.ergodic_mean
    assert prices["log_excess_return"] == pytest.approx(0.0458, abs=5e-5)
    assert prices["log_excess_return"] == pytest.approx(12 * (mean["rm"] - mean["rf"]), rel=1e-10)
    assert prices["risk_free_rate"] == pytest.approx(0.0258, abs=5e-5)
    production = dw.load("recursive_volatility").solve(order).asset_prices()["mean"]
    assert production["risk_premium"] == pytest.approx(1.1e-4, abs=5e-6)


@pytest.mark.parametrize(
    "options",
    [{"order": k} for k in range(1, 6)]
    + [{"method": "lognormal"}, {"method": "global"}]
    + [{"method": "conditionally_linear", "order": k} for k in (1, 2)],
)
@pytest.mark.parametrize("scheme", ["moving_average", "unpruned"])
def test_the_rate_is_the_models_own_risk_free_rate(options, scheme):
    model = dw.load("recursive_volatility")
    solution, shocks = model.solve(**options), model.draw_shocks(40, seed=5)
    found = solution.conditional_prices(shocks, scheme=scheme)["risk_free_rate"]
    expected = 12 * solution.simulate(shocks, scheme=scheme)["rf"]
    np.testing.assert_allclose(found, expected, atol=2e-9)


def test_first_order_premium_of_benigno_benigno_and_nistico():
    """γ (1 - β(1 - δ)) g_a u², from the first-order solution."""
    model = dw.load("time_varying_risk")
    solution, shocks = model.solve(1, "conditionally_linear"), model.draw_shocks(30, seed=0)
    expected = 2 * model.solve(1).rule().loc["e_a", "c"] * solution.simulate(shocks)["s2"]
    np.testing.assert_allclose(solution.conditional_prices(shocks)["risk_premium"], expected)


def test_global_and_fifth_order_yields_agree_when_capital_matters():
    model = dw.load("growth")
    expected = model.solve(5).yield_curve(120)
    np.testing.assert_allclose(model.solve(method="global").yield_curve(120), expected, atol=2e-7)


@pytest.mark.parametrize("name", dw.builtin_models())
def test_every_built_in_has_prices_in_logs_and_levels(name):
    model = dw.load(name)
    prices = model.solve(2).asset_prices()["mean"]
    assert prices["risk_premium"] > 0 and prices["entropy"] > 0
    other = model.in_logs() if name == "brock_mirman" else model.in_levels()
    np.testing.assert_allclose(other.solve(2).asset_prices()["mean"], prices, rtol=1e-7)
