"""The global solution and the closed form."""

import itertools

import numpy as np
import pytest

import dsge_widgets as dw

PRODUCTION = [
    "brock_mirman",
    "growth",
    "growth_unit_shock",
    "hansen",
    "labour_volatility",
    "recursive_utility",
    "recursive_volatility",
    "time_varying_risk",
    "variance_growth",
]


def test_equals_brock_mirman():
    model = dw.load("brock_mirman")
    solution, p = model.solve(method="global"), model.parameters
    capital, z = (np.linspace(*solution.region.loc[name], 15) for name in ("K", "z"))
    found = solution.policy({"K": capital, "z": z / p["rho"]})["K"]
    exact = p["alpha"] * p["beta"] * np.outer(capital ** p["alpha"], np.exp(z))
    np.testing.assert_allclose(found, exact.ravel(), rtol=1e-10)
    shocks = model.draw_shocks(100, seed=1)
    expected = model.solve(method="exact").simulate(shocks)
    np.testing.assert_allclose(solution.simulate(shocks), expected, atol=1e-9)


@pytest.mark.parametrize(
    ("name", "values"),
    [(name, {}) for name in PRODUCTION]
    + [
        ("growth", {"gamma": 50}),
        ("growth", {"sigma": 0.05}),
        ("recursive_volatility", {"gamma": 1, "psi": 1}),
        ("recursive_volatility", {"gamma": 30, "psi": 0.5}),
    ],
)
def test_euler_errors_are_below_1e_8_on_the_region(name, values):
    model = dw.load(name).calibrate(values)
    solution = model.solve(method="global")
    region = solution.region
    grid = {
        state: np.linspace(*region.loc[state], 5)
        for state in region.index.intersection(model.states)
    }
    grid[model.shocks[0]] = [-1, 0, 1]
    reached = solution.policy(grid)[region.index[1:]]
    inside = ((reached >= region["low"][1:]) & (reached <= region["high"][1:])).all(axis=1)
    assert inside.mean() > 0.4
    assert solution.euler_errors_on_grid(grid)[inside].abs().max(skipna=False) < 1e-8


def test_equals_brock_mirman_in_logs_with_large_shocks():
    model = dw.load("brock_mirman").calibrate(sigma=0.25).in_logs()
    found, expected = (
        model.solve(method=m).simulate(periods=50, seed=1) for m in ("global", "exact")
    )
    np.testing.assert_allclose(found, expected, atol=1e-9)


def test_perturbation_approaches_it():
    model = dw.load("growth")
    grid = {"k": model.steady_state["k"] + np.linspace(-0.15, 0.15, 7), "e_a": [-3, 3]}
    truth = model.solve(method="global").policy(grid)["c"]
    gaps = [(model.solve(k).policy(grid)["c"] - truth).abs().max() for k in range(1, 6)]
    assert gaps == sorted(gaps, reverse=True) and gaps[-1] < 1e-7


def test_a_region_can_be_given():
    solution = dw.load("growth").solve(method="global", region={"k": (2.5, 4.5)})
    assert solution.region.loc["k"].tolist() == pytest.approx([2.5, 4.5])
    assert solution.euler_errors_on_grid({"k": [2.5, 4.5]}).abs().max() < 1e-8


def test_a_path_far_outside_the_region_ends():
    path = dw.load("growth").solve(method="global").simulate([0, 0, 100, 0])
    assert path.attrs["exploded_at"] == 2


def test_a_tolerance_that_cannot_be_met_is_reported():
    with pytest.raises(dw.ModelError, match="did not converge.*above the tolerance 1e-20"):
        dw.load("burnside").solve(method="global", tolerance=1e-20)


def test_a_wrong_or_missing_closed_form_is_refused():
    wrong = dw.parse(
        dw.load("brock_mirman").text.replace("exact.K = alpha*beta", "exact.K = alpha")
    )
    with pytest.raises(dw.ModelError, match="fails this equation"):
        wrong.solve(method="exact")
    with pytest.raises(dw.ModelError, match="no closed form"):
        dw.load("growth").solve(method="exact")


@pytest.mark.parametrize("name", dw.builtin_models())
def test_every_built_in_is_solved_and_is_close_to_its_first_order_at_low_risk(name):
    model = dw.load(name).scale_shocks(0.01)
    truth, shock = model.solve(method="global"), model.shocks[0]
    expected = model.solve(order=1).irf(shock, 10)
    assert truth.residual < 1e-6
    np.testing.assert_allclose(
        truth.irf(shock, 10), expected, atol=0.02 * abs(expected).max().max()
    )


@pytest.mark.slow
@pytest.mark.parametrize("name", dw.builtin_models())
def test_every_built_in_is_solved_at_its_own_risk(name):
    assert dw.load(name).solve(method="global").residual < 1e-6


@pytest.mark.slow
@pytest.mark.parametrize("name", ["recursive_volatility", "long_run_risk"])
@pytest.mark.parametrize("corner", list(itertools.product((1, 50), (0.2, 2), (0, 0.999))))
def test_a_corner_of_the_main_sliders_is_solved_unless_it_has_no_solution(name, corner):
    model = dw.load(name).calibrate(dict(zip(("gamma", "psi", "phi"), corner)))
    assert model.no_solution or model.solve(method="global").residual < 1e-6


def test_a_huge_shock_to_trend_growth_is_the_same_as_a_loss_of_capital():
    solution = dw.load("recursive_volatility").solve(method="global")
    k, size = solution.steady_state["k"], 10 * np.sqrt(solution.model.parameters["theta"])
    hit, poorer = solution.policy({"e_a": [10]}), solution.policy({"k": [k - size]})
    np.testing.assert_allclose(hit[["k", "r", "rf"]], poorer[["k", "r", "rf"]], atol=1e-9)


def test_the_result_does_not_depend_on_where_the_sliders_have_been():
    model, paths = dw.load("recursive_volatility"), []
    for before in ({"gamma": 11.5}, {"gamma": 30, "phi": 0}, {"gamma": 12, "psi": 1.48}):
        model.calibrate(before).solve(method="global")
        paths.append(model.calibrate(gamma=12).solve(method="global").simulate(periods=9, seed=0))
    for path in paths[1:]:
        np.testing.assert_allclose(path, paths[0], rtol=1e-12)


def test_a_width_and_a_tolerance_are_met():
    model = dw.load("growth")
    narrow, wide = (model.solve(method="global", width=w, tolerance=1e-11) for w in (2, 6))
    assert max(narrow.residual, wide.residual) < 1e-11
    assert wide.region.loc["a", "high"] == pytest.approx(3 * narrow.region.loc["a", "high"])
    np.testing.assert_allclose(narrow.irf("e_a"), wide.irf("e_a"), atol=1e-9)


def test_a_model_with_too_many_shocks_is_refused_at_once():
    names = [f"e{i}" for i in range(13)]
    model = dw.parse(f"var y; varexo {' '.join(names)}; model; y = {' + '.join(names)}; end;")
    assert "global" not in model.methods
