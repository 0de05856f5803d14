"""What the built-ins on habits, bonds, disasters, welfare and sticky prices are there to show."""

import itertools

import numpy as np
import pytest

import dsge_widgets as dw


@pytest.mark.parametrize(
    "name", ["jermann", "nominal_bonds", "disasters", "risk_sharing", "sticky_prices"]
)
def test_every_slider_reaches_both_ends(name):
    model = dw.load(name)
    settings = [{key: end} for key in model.parameters for end in model.label(key).range]
    corners = itertools.product(*(model.label(key).range for key in model.main_parameters))
    if name != "disasters":  # Its worst corner has an infinite price.
        settings += [dict(zip(model.main_parameters, corner)) for corner in corners]
    for values in settings:
        moved = model.calibrate(values)
        assert np.isfinite(moved.solve(3).asset_prices().to_numpy()).all(), values
        assert not moved.warnings, values


def test_jermanns_premium_needs_both_habit_and_adjustment_costs():
    def prices(**values):
        return 100 * dw.load("jermann").calibrate(values).solve(2).asset_prices()["mean"]

    np.testing.assert_allclose(prices().iloc[:2], [0.41, 6.25], atol=5e-3)
    assert prices(h=0)["risk_premium"] == pytest.approx(0.69, abs=5e-3)
    assert prices(xi=0)["risk_premium"] == pytest.approx(0.006, abs=5e-4)
    np.testing.assert_allclose(prices(xi=1), prices(xi=1 + 1e-9), rtol=1e-7)


def test_sticky_prices_turn_the_boom_after_a_volatility_shock_into_a_recession():
    model = dw.load("sticky_prices")
    flexible, sticky = (model.calibrate(phi=phi).solve(3).irf("e_s", 8) for phi in (0, 100))
    assert (flexible[["y", "l", "i"]] > 0).all(axis=None) and flexible.loc[0, "c"] < 0
    assert (sticky[["y", "c", "l", "i"]] < 0).all(axis=None) and (sticky["markup"] > 0).all()
    assert model.max_live_order >= 3
