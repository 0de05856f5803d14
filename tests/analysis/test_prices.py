"""Asset prices against closed forms, the models' own variables and other methods."""

from pathlib import Path

import numpy as np
import pytest

import dsge_widgets as dw

FAULTS = Path(__file__).parents[1] / "data" / "faults"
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
    with pytest.warns(dw.ModelWarning, match="is 0.0128, not 0"):  # Jensen's term, 4 * 8 s².
        np.testing.assert_allclose(solution.asset_prices().T, [expected] * 2, rtol=1e-9)
    risk = np.cumsum(np.cumsum(0.6 ** np.arange(30)) ** 2) / np.arange(1, 31)
    yields = 4 * (-np.log(0.99) + 5 * 0.005 - 25 * variance / 2 * risk)
    np.testing.assert_allclose(solution.yield_curve(30), yields, rtol=1e-8)
    np.testing.assert_allclose(solution.term_premium(30), yields - yields[0], atol=1e-9)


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
    # The global method meets a monthly equation to 1e-9 of its largest slope, which is about 9.
    tolerance = 12 * 9e-9 if solution.method == "global" else 2e-9
    np.testing.assert_allclose(found, expected, atol=tolerance)


def test_first_order_premium_of_benigno_benigno_and_nistico():
    """γ (1 - β(1 - δ)) g_a u², from the first-order solution."""
    model = dw.load("time_varying_risk")
    solution, shocks = model.solve(1, "conditionally_linear"), model.draw_shocks(30, seed=0)
    expected = 2 * model.solve(1).rule().loc["e_a", "c"] * solution.simulate(shocks)["s2"]
    np.testing.assert_allclose(solution.conditional_prices(shocks)["risk_premium"], expected)


def test_global_and_fifth_order_yields_agree_when_capital_matters():
    model = dw.load("growth")
    expected = model.solve(5).yield_curve(120)
    truth = model.solve(method="global")
    np.testing.assert_allclose(truth.yield_curve(120), expected, atol=2e-7)
    np.testing.assert_allclose(truth.term_premium(120), model.solve(5).term_premium(120), atol=2e-7)


@pytest.mark.parametrize("name", dw.builtin_models())
def test_every_built_in_has_prices_in_logs_and_levels(name):
    model = dw.load(name)
    prices = model.solve(2).asset_prices()["mean"]
    assert prices["entropy"] > 0 and (not model.has_return or prices["risk_premium"] > 0)
    assert not model.warnings
    other = model.in_logs() if name == "brock_mirman" else model.in_levels()
    np.testing.assert_allclose(other.solve(2).asset_prices()["mean"], prices, rtol=1e-7)


def test_bonds_need_only_a_discount_factor():
    solution = dw.load(FAULTS / "yield_curve_needs_return.mod").solve(2)
    expected = [0.00505034, 0.00692534, 0.00702950]
    np.testing.assert_allclose(solution.yield_curve(3), expected, atol=5e-9)
    table = solution.asset_prices()
    assert list(table.index) == ["risk_free_rate", "sharpe_bound", "entropy"]
    assert table.loc["risk_free_rate", "mean"] == pytest.approx(expected[0], abs=5e-9)
    assert list(solution.conditional_prices(periods=3, seed=0)) == list(table.index)


@pytest.mark.parametrize("options", [{"order": 2}, {"method": "lognormal"}, {"method": "global"}])
def test_the_nominal_curve_slopes_up_and_the_real_one_down(options):
    solution = dw.load("nominal_bonds").solve(**options)
    nominal = solution.yield_curve(40, nominal=True)
    np.testing.assert_allclose(nominal[[1, 20, 40]], [0.075215, 0.084545, 0.089648], atol=5e-7)
    assert nominal[1] == pytest.approx(4 * solution.stochastic_steady_state["rn"])
    premium = solution.term_premium(40, nominal=True)
    np.testing.assert_allclose(premium, nominal - nominal[1], atol=1e-9)
    assert solution.yield_curve(40).is_monotonic_decreasing


def test_the_term_premium_takes_out_the_short_rates_that_are_expected():
    """In Jermann's economy the rate is expected to drift from its rest point to its mean."""
    solution = dw.load("jermann").solve(2)
    expected = solution.yield_curve(20) - solution.term_premium(20)
    shocks = np.sqrt(19) * np.vstack([np.eye(20)[1:], -np.eye(20)[1:]])  # Exact for a quadratic.
    rates = [solution.simulate(e[:, None], scheme="moving_average")["rf"] for e in shocks]
    average = 4 * np.mean(rates, axis=0).cumsum() / np.arange(1, 21)
    np.testing.assert_allclose(expected, average, atol=1e-12)
    assert np.ptp(average) > 1e-3


@pytest.mark.parametrize(
    ("notes", "message"),
    [
        ({}, "line 5: The discount factor must be dated from t to t . 1"),
        ({"log_return": "r"}, "must be dated from t to t . 1"),
        ({"log_discount_factor": "m(+1)", "log_return": "r"}, "after the shock `e`.*t to t . 1"),
        ({"log_discount_factor": "m(+1)", "log_return": "r(+1) + 1"}, "add up to 1,"),
        ({"log_discount_factor": "log(m(+1))"}, "no value at the steady state"),
    ],
)
@pytest.mark.parametrize("options", [{"order": 1}, {"order": 2}, {"method": "lognormal"}])
def test_a_note_that_does_not_price_the_return_is_refused(notes, message, options):
    model = dw.load(FAULTS / "misdated_price_note.mod").in_logs("pd").annotate(**notes)
    with pytest.raises(dw.ModelError, match=message):
        model.solve(**options).asset_prices()


def test_notes_that_are_rightly_dated_pass():
    model = dw.load(FAULTS / "misdated_price_note.mod").annotate(log_discount_factor="m(+1)")
    prices = model.solve(2).asset_prices()["mean"]
    np.testing.assert_allclose(prices.iloc[:2], [0.0802027, 0.01], atol=5e-8)
    safe = dw.load("jermann").annotate(log_return="rf").solve(2).asset_prices()["mean"]
    assert abs(safe["risk_premium"]) < 1e-14
    neutral = dw.parse(
        "var p d; varexo e; model; p = exp(d)*(1 + p(+1)); d = -0.1 + e; end;"
        " initval; d = -0.1; p = 9; end; shocks; var e = 0.01; end;"
    )
    assert neutral.annotate(log_discount_factor="d").solve().yield_curve(1)[1] == pytest.approx(0.1)


def test_inflation_needs_a_note_with_a_lead():
    with pytest.raises(dw.ModelError, match="log_inflation"):
        dw.load("growth").solve().yield_curve(nominal=True)
    with pytest.raises(dw.ModelError, match="Inflation must be dated from t to t . 1"):
        dw.load("nominal_bonds").annotate(log_inflation="infl").solve().yield_curve(nominal=True)


@pytest.mark.parametrize("method", ["perturbation", "lognormal"])
def test_a_discount_factor_that_lacks_its_recursive_term_is_warned_of(method):
    model = dw.load("long_run_risk").annotate(log_discount_factor="log(beta) - dc(+1)/psi")
    with pytest.warns(dw.ModelWarning, match="to first order only"):
        model.solve(method=method).asset_prices()
    assert len(model.warnings) == 1


def test_an_expanded_sharpe_ratio_is_held_at_its_bound_or_left_blank():
    model = dw.load("disasters")
    table = model.solve(3).asset_prices()
    assert (table.loc["sharpe_ratio"] == table.loc["sharpe_bound"]).all()
    assert "bound" in table.attrs["note"] and not model.solve(2).asset_prices().attrs["note"]
    windfalls = model.calibrate(b=-0.6).solve(3).asset_prices()
    assert windfalls.loc["sharpe_bound"].isna().all() and "blank" in windfalls.attrs["note"]
