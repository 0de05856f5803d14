"""Orders 6 to 8, against de Groot's (2015) tree, whose Taylor coefficients are known exactly."""

import math
from pathlib import Path

import numpy as np
import pytest

import dsge_widgets as dw

DATA = Path(__file__).parents[2] / "data"


def exact_coefficients(p):
    """Of σ^0, σ^2, ..., σ^8 in the price: a sum over dividend strips of exp(a + bσ² + cσ⁶)."""
    t = 1 - p["gamma"]
    a = b = c = B = D = 0.0
    total = np.zeros(5)
    for _ in range(1000):
        h = (t + B) ** 2 / 2
        a += math.log(p["beta"]) + t * p["mu"]
        b += h * p["eta"]
        c += (D * p["omega"]) ** 2 / 2
        B, D = (t + B) * p["rho"], p["phi"] * D + h
        total += math.exp(a) * np.array([1, b, b**2 / 2, b**3 / 6 + c, b**4 / 24 + b * c])
    return total


@pytest.mark.parametrize("order", range(1, 9))
def test_rest_points_are_de_groots_taylor_series(order):
    model = dw.load(DATA / "truth" / "de_groot.mod")
    expected = exact_coefficients(model.parameters)[: order // 2 + 1].sum()
    assert model.max_live_order == 8
    assert model.solve(order).stochastic_steady_state["y"] == pytest.approx(expected, abs=1e-10)


def test_every_table_reaches_order_eight():
    model = dw.load(DATA / "truth" / "de_groot.mod")
    solution, exact = model.solve(8), exact_coefficients(model.parameters)
    constants = solution.risk_constants().loc["y"]
    assert constants["σ⁶"] / 720 == pytest.approx(exact[3], abs=1e-10)
    assert constants["σ⁸"] / 40320 == pytest.approx(exact[4], abs=1e-10)
    parts = solution.irf_parts("e_x", size=3).xs("y", axis=1, level="variable")
    assert list(parts)[-2:] == ["eighth order", "risk"]
    np.testing.assert_allclose(parts.sum(axis=1), solution.irf("e_x", size=3)["y"], atol=1e-13)


def test_eighth_order_moments_of_a_gaussian_power():
    """x^8 has the mean 7!! and the second moment 15!!."""
    model = dw.parse("var y x; varexo e; model; y = x^8; x = e; end; shocks; var e = 1; end;")
    found = model.solve(8).moments().loc["y"]
    assert [found["mean"], found["std"] ** 2] == pytest.approx([105, 2027025 - 105**2])


def test_sliders_stop_sooner_the_larger_the_model():
    text = (DATA / "as_written" / "countries.mod").read_text(encoding="utf-8")
    models = [dw.parse(text.replace("N = 10", f"N = {n}")) for n in (1, 3, 10)]
    assert [model.max_live_order for model in models] == [8, 5, 3]
    with pytest.raises(dw.ModelError, match="from 1 to 8"):
        models[0].solve(9)
