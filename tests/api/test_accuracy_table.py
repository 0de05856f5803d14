"""`Solution.accuracy`, against closed forms and the true solutions."""

import numpy as np
import pytest
from support.small_models import DATA

import dsge_widgets as dw
from dsge_widgets.cli import main

COUNTRIES = DATA / "as_written" / "countries.mod"


@pytest.mark.parametrize(
    ("order", "value", "reliable"),
    [(1, 3.861463, False), (2, 4.780427, False), (4, 4.967651, True)],
)
def test_a_tree_is_judged_by_its_closed_form(order, value, reliable):
    model = dw.load("de_groot")
    table = model.solve(order).accuracy()
    ratio = table.loc[model.variables[0]]
    assert [ratio["value"], ratio["benchmark"]] == pytest.approx([value, 5.019187], abs=1e-6)
    assert ratio["error"] == pytest.approx((5.019187 - value) / (5.019187 - 3.861463), abs=1e-5)
    assert ratio["reliable"] == reliable
    assert table.attrs["benchmark"] == "exact" and set(table["against"]) == {"exact"}


@pytest.mark.parametrize("options", [{"order": 3}, {"method": "lognormal"}, {"method": "global"}])
def test_values_are_those_of_the_rest_point_and_the_prices(options):
    model = dw.load("recursive_volatility")
    solution, truth = model.solve(**options), model.solve(method="global")
    table, rates = solution.accuracy(), ["risk_free_rate", "risk_premium"]
    assert list(table.index) == [*model.variables, *rates]
    for column, source in (("value", solution), ("benchmark", truth)):
        prices = source.asset_prices()["stochastic_steady_state"][rates]
        expected = [*source.stochastic_steady_state, *prices]
        np.testing.assert_allclose(table[column], expected, rtol=1e-8, atol=1e-12)
    assert table.loc["k", "reliable"]


def test_persistent_volatility_makes_precautionary_capital_unreliable():
    model = dw.load("recursive_volatility").calibrate(gamma=30, phi=0.999)
    capital = model.solve(3).accuracy().loc["k"]
    shifts = 100 * (capital[["value", "benchmark"]] - model.steady_state["k"])
    assert list(shifts) == pytest.approx([17.4, 36.8], rel=0.01)
    assert not capital["reliable"]


def test_rounding_noise_is_no_error():
    """Risk moves no rest point of Brock and Mirman's economy, but it does move its prices."""
    model = dw.load("brock_mirman")
    table = model.solve(1).accuracy()
    assert table.loc[model.variables, "reliable"].all()
    assert not table.loc[["risk_free_rate", "risk_premium"], "reliable"].any()
    assert model.solve(method="global").accuracy()["reliable"].all()


def test_a_right_rest_point_does_not_vouch_for_responses():
    model = dw.load("recursive_volatility")
    second, third = (model.solve(order).accuracy().loc["k"] for order in (2, 3))
    assert second["reliable"] and not second["response_reliable"]
    assert (second["worst_shock"], second["response_error"]) == ("e_s", pytest.approx(1))
    assert third["response_error"] < second["response_error"] / 2


def test_a_higher_order_is_named_as_weaker_evidence():
    eight_states = COUNTRIES.read_text(encoding="utf-8").replace("N = 10", "N = 4")
    table = dw.parse(eight_states).solve(2).accuracy()
    assert int(table.attrs["benchmark"].removeprefix("order ")) >= 4
    assert table["against"].str.contains("weaker evidence").all()
    assert "weaker evidence" in table.attrs["note"]


def test_third_moments_are_shared_with_the_benchmark():
    model, skew = dw.load("growth"), {"e_a": -2.0}
    table = model.solve(3, third_moments=skew).accuracy()
    order = int(table.attrs["benchmark"].removeprefix("order "))
    higher = model.solve(order, third_moments=skew).stochastic_steady_state
    np.testing.assert_allclose(table["benchmark"][model.variables], higher, atol=1e-12)


def test_with_no_solution_nothing_is_reliable():
    model = dw.load("recursive_volatility").calibrate(gamma=50, psi=0.2)
    with pytest.warns(dw.ModelWarning, match="utility"):
        table = model.solve(3).accuracy()
    assert "utility" in table.attrs["note"] and table.attrs["note"] in model.warnings
    assert table["benchmark"].isna().all()
    assert not table[["reliable", "response_reliable"]].any(axis=None)


def test_a_model_with_no_shock_or_state():
    table = dw.parse("var y; model; y = 0.5*y(+1) + 1; end;").solve(1).accuracy()
    assert table.loc["y", "value"] == pytest.approx(2) and table.loc["y", "reliable"]


def test_the_command_prints_it(capsys):
    assert main(["solve", "burnside", "--order", "1", "--accuracy"]) == 0
    section = capsys.readouterr().out.partition("Accuracy")[2]
    assert "12.3035" in section and "12.4812" in section and "closed form" in section
