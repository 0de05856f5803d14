"""Which states the global method needs, and models with none, five, or odd ones."""

from pathlib import Path

import numpy as np
import pytest

import dsge_widgets as dw

TRUTH = Path(__file__).parents[2] / "data" / "truth"


def sectors(count):
    """Brock-Mirman economies side by side, each with a productivity of its own but the last."""
    shared = [min(i, count - 2) for i in range(count)]
    own = sorted(set(shared))
    equations = [
        f"exp(c{i}) + exp(k{i}) = exp(z{j} + {a}*k{i}(-1));"
        f"1 = 0.95*{a}*exp(c{i} - c{i}(+1) + z{j}(+1) + ({a} - 1)*k{i});"
        for i, (j, a) in enumerate(zip(shared, (0.3, 0.4, 0.5, 0.6)))
    ]
    return dw.parse(
        f"var {' '.join([f'c{i} k{i}' for i in range(count)] + [f'z{j}' for j in own])};"
        f"varexo {' '.join(f'e{j}' for j in own)}; model; {' '.join(equations)}"
        f"{' '.join(f'z{j} = 0.9*z{j}(-1) + e{j};' for j in own)} end;"
        f"initval; {' '.join(f'c{i} = -1; k{i} = -1.6;' for i in range(count))} end;"
        f"shocks; {' '.join(f'var e{j}; stderr 0.02;' for j in own)} end;"
    )


@pytest.mark.parametrize(
    ("name", "states"),
    [("long_run_risk", ["x", "s2"]), ("jermann", ["c", "k", "z"]), ("disasters", [])],
)
def test_a_lag_or_shock_that_only_defines_an_output_is_no_state(name, states):
    assert list(dw.load(name).solve(method="global").region.index) == states


def test_long_run_risk_equals_its_form_with_two_shocks_integrated_out():
    by_hand = dw.load(TRUTH / "long_run_risk_two_states.mod").calibrate(phi=0.9)
    grid = {"x": [-0.004, 0, 0.004], "s2": [5e-5, 7e-5]}
    found, expected = (
        model.solve(method="global").policy(grid)[["v", "pd", "rf"]]
        for model in (dw.load("long_run_risk").calibrate(phi=0.9), by_hand)
    )
    np.testing.assert_allclose(found, expected, atol=2e-7)


def test_five_states_with_three_stocks():
    model = sectors(3)
    solution = model.solve(method="global")
    assert len(solution.region) == 5
    found, exact = (s.simulate(periods=40, seed=1) for s in (solution, model.solve(1)))
    np.testing.assert_allclose(found, exact, atol=1e-8)


def test_five_states_that_all_bend_the_rule():
    """A tree whose growth is the sum of five autoregressions. Its strips have a closed form."""
    rhos, names = np.array([0.9, 0.7, 0.5, 0.2, -0.4]), [f"x{i}" for i in range(5)]
    model = dw.parse(
        f"var y {' '.join(names)}; varexo {' '.join(f'e{x}' for x in names)}; model;"
        f"y = 0.9*exp(-2*({' + '.join(f'{x}(+1)' for x in names)}))*(1 + y(+1));"
        f"{' '.join(f'{x} = {rho}*{x}(-1) + e{x};' for x, rho in zip(names, rhos))} end;"
        f"initval; y = 9; end; shocks; {' '.join(f'var e{x}; stderr 0.004;' for x in names)} end;"
    )
    path = model.solve(method="global").simulate(periods=30, seed=0)
    sums = (1 - rhos ** np.arange(1, 600)[:, None]) / (1 - rhos)
    levels = np.cumsum(np.log(0.9) + ((2 * 0.004 * sums) ** 2).sum(axis=1) / 2)
    expected = np.exp(levels - 2 * path[names].to_numpy() @ (rhos * sums).T).sum(axis=1)
    np.testing.assert_allclose(path["y"], expected, rtol=1e-7)


def test_too_many_states_are_refused_at_once():
    model = sectors(4)
    assert "global" not in model.methods
    with pytest.raises(dw.ModelError, match="up to 6 states, and this model has 7"):
        model.solve(method="global")


@pytest.mark.parametrize(
    ("equations", "states"),
    [
        ("y = e + u; z = 0;", []),
        ("y = 0.5*y(+1) + z + u; z = 0.8*z(-1) + e;", ["z", "u"]),
        ("y = 0.5*y(+1) + z(-1); z = 0.8*z(-1) + e;", ["z(-1)", "z"]),
        ("y = 0.5*y(+1) + z; z = 0.8*z(-1) + e(-1);", None),
        ("y = 0.5*y(+1) + z; z + z = z(-1) + e;", ["z", "e"]),
        ("y = 0.5*y(+2) + z; exp(z) = exp(z(-1))^0.8*exp(e);", ["z"]),
    ],
)
def test_odd_timing_in_a_linear_model_gives_the_first_order_solution(equations, states):
    model = dw.parse(
        f"var y z; varexo e u; model; {equations} end;"
        "shocks; var e; stderr 0.1; var u; stderr 0.2; corr e, u = 0.5; end;"
    )
    found, exact = model.solve(method="global"), model.solve(1)
    assert states is None or list(found.region.index) == states
    for result in (lambda s: s.simulate(periods=20, seed=2), lambda s: s.covariance()):
        np.testing.assert_allclose(result(found), result(exact), atol=1e-9)
