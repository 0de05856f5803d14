"""Sums over strips, against the recursion of de Groot (2015) written out."""

import numpy as np
import pytest

import dsge_widgets as dw


def strips(p, power, count):
    """(A, B, D) by maturity. The strip costs exp(A + B (x - mu) + D (s2 - eta))."""
    a = b = d = 0.0
    found = []
    for _ in range(count):
        h = (power + b) ** 2 / 2
        a += np.log(p["beta"]) + power * p["mu"] + h * p["eta"] + (d * p["omega"]) ** 2 / 2
        b, d = (power + b) * p["rho"], p["phi"] * d + h
        found.append((a, b, d))
    return np.array(found).T


@pytest.mark.parametrize(
    ("name", "defines", "ratio"),
    [
        ("burnside", None, 12.481237),
        ("de_groot", None, 5.019187),
        ("de_groot", {"LAG": 0}, 5.020049),
    ],
)
def test_the_ratio_at_the_mean_state(name, defines, ratio):
    model = dw.load(name, defines=defines)
    for method in ("exact", "global"):
        found = model.solve(method=method).stochastic_steady_state["y"]
        assert found == pytest.approx(ratio, abs=5e-7)


@pytest.mark.parametrize("seed", range(4))
def test_prices_and_yields_at_any_state(seed):
    generator = np.random.default_rng(seed)
    ranges = {"gamma": (1, 10), "rho": (-0.6, 0.2), "phi": (0, 0.97), "omega": (0, 2e-4)}
    model = dw.load("de_groot").calibrate({k: generator.uniform(*r) for k, r in ranges.items()})
    p, solution = model.parameters, model.solve(method="exact")
    path = solution.simulate(periods=20, seed=seed)
    a, b, d = strips(p, 1 - p["gamma"], 3000)
    logs = a + np.outer(path["x"] - p["mu"], b) + np.outer(path["s2"] - p["eta"], d)
    np.testing.assert_allclose(path["y"], np.exp(logs).sum(axis=1), rtol=1e-11)
    yields = -strips(p, -p["gamma"], 40)[0] / np.arange(1, 41)
    np.testing.assert_allclose(solution.yield_curve(40), yields, atol=1e-12)
    assert solution.residual < 1e-12


def test_the_mean_ratio_of_burnsides_tree():
    model = dw.load("burnside")
    p = {**model.parameters, "eta": model.parameters["sigma"] ** 2, "omega": 0, "phi": 0}
    a, b, _ = strips(p, 1 - p["gamma"], 3000)
    expected = np.exp(a + b**2 * p["eta"] / (1 - p["rho"] ** 2) / 2).sum()
    assert model.solve(method="exact").ergodic_mean["y"] == pytest.approx(expected, rel=1e-9)


def test_it_follows_a_change_of_variable_and_of_scale():
    model = dw.load("burnside")
    found = model.in_logs("y").scale_shocks(2).solve(method="exact").stochastic_steady_state
    expected = model.calibrate(sigma=0.0696).solve(method="exact").stochastic_steady_state
    assert np.exp(found["y"]) == pytest.approx(expected["y"], rel=1e-12)


@pytest.mark.parametrize(
    ("note", "message"),
    [
        ("log(beta) - gamma*x(+1)", "fails this equation"),
        ("log(beta) + (1 - gamma)*y(+1)", "The strips of `y` use `y`"),
    ],
)
def test_wrong_strips_are_refused(note, message):
    with pytest.raises(dw.ModelError, match=message):
        dw.load("burnside").annotate(**{"strips.y": note}).solve(method="exact")
