"""Kernels and impulse responses."""

from itertools import product
from pathlib import Path

import numpy as np
import pytest

import dsge_widgets as dw
from dsge_widgets.analysis.filters import LinearFilter

AWKWARD = Path(__file__).parent.parent / "data" / "models" / "awkward_timing.mod"


@pytest.mark.parametrize(("name", "variable"), [("labour_volatility", "c"), (AWKWARD, "k")])
def test_kernels_sum_to_the_recursive_simulation(name, variable):
    model, lags = dw.load(name).scale_shocks(5), 7
    third = {model.shocks[0]: -0.5 * model.shock_std.iloc[0] ** 3}
    solution, shocks = model.solve(3, third_moments=third), model.draw_shocks(lags, seed=4)
    past = {shock: shocks[shock].to_numpy()[::-1] for shock in model.shocks}
    constants = solution.risk_constants().loc[variable]
    assert constants["σ³"] != 0
    total = solution.steady_state[variable] + constants["σ²"] / 2 + constants["σ³"] / 6
    for a in past:
        linear = solution.kernel(variable, a, lags=lags)
        total += (linear + solution.risk_kernel(variable, a, lags) / 2) @ past[a]
    for a, b in product(past, repeat=2):
        total += past[a] @ solution.kernel(variable, a, b, lags=lags).to_numpy() @ past[b] / 2
    for a, b, c, lag in product(past, past, past, range(lags)):
        cut = solution.kernel(variable, a, b, c, lags=lags, last_lag=lag).to_numpy()
        total += past[a] @ cut @ past[b] * past[c][lag] / 6
    simulated = solution.simulate(shocks, scheme="moving_average")[variable].iloc[-1]
    assert total == pytest.approx(simulated, rel=1e-13)


def test_brock_mirman_kernels_in_logs_and_levels():
    model = dw.load("brock_mirman")
    p, capital = model.parameters, model.steady_state["K"]
    b = [1.0]
    for j in range(1, 500):
        b.append(p["alpha"] * b[-1] + p["rho"] ** j)
    b = p["sigma"] * np.array(b)
    logs, levels = model.in_logs().solve(3), model.solve(3)
    np.testing.assert_allclose(logs.kernel("K", "e_z", lags=500), b, rtol=1e-11)
    assert logs.kernel("K", "e_z", "e_z").abs().max().max() < 1e-17
    second = levels.kernel("K", "e_z", "e_z", lags=500)
    np.testing.assert_allclose(second, capital * np.outer(b, b), rtol=1e-9, atol=1e-19)
    third = levels.kernel("K", "e_z", "e_z", "e_z", lags=10, last_lag=14)
    np.testing.assert_allclose(third, capital * np.outer(b[:10], b[:10]) * b[14], rtol=1e-9)


@pytest.mark.parametrize(("periods", "paths"), [(1, 1), (40, 3), (20, 70), (513, 1), (1600, 1)])
def test_every_route_of_the_linear_filter_is_the_recursion(periods, paths):
    generator = np.random.default_rng(periods)
    transition = generator.standard_normal((4, 4))
    transition /= np.abs(np.linalg.eigvals(transition)).max()
    forcing = generator.standard_normal((4, periods, paths))
    expected = forcing.copy()
    for t in range(1, periods):
        expected[:, t] += transition @ expected[:, t - 1]
    np.testing.assert_allclose(LinearFilter(transition)(forcing), expected, atol=1e-10)


def test_parts_add_up_and_scale_with_the_shock():
    solution = dw.load("recursive_volatility").solve(5)
    one, two = (solution.irf_parts("e_a", size=size) for size in (1, -2))
    total = one.T.groupby("variable", sort=False).sum().T
    np.testing.assert_allclose(total, solution.irf("e_a"), atol=1e-15)
    for power, name in enumerate(["first", "second", "third", "fourth", "fifth"], start=1):
        part = f"{name} order"
        np.testing.assert_allclose(two[part], (-2) ** power * one[part], rtol=1e-9, atol=1e-20)


def test_the_response_is_the_moving_average_less_its_rest_point():
    solution = dw.load("recursive_volatility").solve(3)
    path = solution.simulate({"e_s": [2.0] + [0] * 39}, scheme="moving_average")
    expected = path - solution.stochastic_steady_state
    np.testing.assert_allclose(solution.irf("e_s", size=2), expected, atol=1e-13)


@pytest.mark.parametrize("order", [1, 2])
def test_volatility_does_nothing_below_order_three(order):
    response = dw.load("recursive_volatility").solve(order).irf("e_s")
    assert response.drop(columns="s2").abs().max().max() < 1e-16


def test_the_cross_term_of_two_shocks_is_the_off_diagonal_kernel():
    solution = dw.load("growth").solve(2)
    response = solution.sequence_response([(0, "e_a", 1), (50, "e_a", -2)], periods=120)
    kernel = solution.kernel("k", "e_a", "e_a", lags=120).to_numpy()
    expected = np.concatenate([np.zeros(50), -2 * kernel.diagonal(50)])
    np.testing.assert_allclose(response["cross"]["k"], expected, atol=1e-16)


def test_correlated_shocks_move_by_the_cholesky_factor():
    model = dw.load(AWKWARD)
    solution = model.solve(1)
    assert solution.irf("e_z")["z"][2] == pytest.approx(0.01 * 1.19 + 0.3 * 0.005)
    assert solution.irf("e_z", orthogonalise=False)["z"][2] == pytest.approx(0.01 * 1.19)
    assert solution.irf("e_news")["z"][2] == pytest.approx(0.005 * np.sqrt(1 - 0.09))


@pytest.mark.parametrize(
    ("name", "options", "shock"),
    [
        ("growth_unit_shock", {"order": 3}, "e_a"),
        ("time_varying_risk", {"order": 3}, "e_s"),
        ("time_varying_risk", {"order": 2, "method": "conditionally_linear"}, "e_s"),
        ("time_varying_risk", {"method": "lognormal"}, "e_a"),
    ],
)
def test_generalised_response_is_the_expected_change(name, options, shock):
    """Against a product Gauss-Hermite rule over two periods, which is exact for polynomials."""
    model = dw.load(name).calibrate(rho=0.5)
    solution, count = model.solve(**options), len(model.shocks)
    nodes, weights = np.polynomial.hermite_e.hermegauss(3)
    expected = 0
    for index in product(range(3), repeat=2 * count):
        draws = nodes[list(index)].reshape(2, count)
        without = solution.simulate(draws, scheme="moving_average")
        draws[0, model.shocks.index(shock)] += 1.5
        change = solution.simulate(draws, scheme="moving_average") - without
        expected += (weights / weights.sum())[list(index)].prod() * change
    found = solution.irf(shock, 2, 1.5, start="stochastic_steady_state")
    np.testing.assert_allclose(found, expected, atol=1e-11)


def test_generalised_response_from_a_state_in_brock_mirman():
    """E K_t is log-normal, so the response has a closed form from any capital."""
    model = dw.load("brock_mirman").calibrate(sigma=0.02)
    p, capital = model.parameters, model.steady_state["K"]
    b = p["sigma"] * np.convolve(p["alpha"] ** np.arange(8), p["rho"] ** np.arange(8))[:8]
    mean = capital * 0.9 ** (p["alpha"] ** np.arange(1, 9)) * np.exp(np.cumsum(b**2) / 2)
    for solution, tolerance in [(model.solve(5), 1e-5), (model.solve(method="exact"), 1e-3)]:
        found = solution.irf("e_z", 8, start={"K": 0.9 * capital})["K"]
        np.testing.assert_allclose(found, mean * np.expm1(b), rtol=tolerance)


def test_generalised_response_from_the_ergodic_mean():
    """With y = x(-1)² + x, the layer of y(-1) in w = y(-1)*x starts at E x², not at zero."""
    model = dw.parse("""var w y x; varexo e;
        model; w = y(-1)*x; y = x(-1)^2; x = 0.5*x(-1) + e; end; shocks; var e = 3; end;""")
    solution = model.solve(3)
    assert solution.irf("e", start="ergodic_mean")["w"][0] == pytest.approx(4 * np.sqrt(3))
    assert solution.irf("e", start="stochastic_steady_state")["w"][0] == 0
