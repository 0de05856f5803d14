"""The answer must not depend on units, on the scale or order of equations, or on last digits."""

import re
from pathlib import Path

import numpy as np
import pytest

import dsge_widgets as dw

DATA = Path(__file__).parents[2] / "data"
QUICK = [*range(6), 11, 131]
"""The last two spoil only the terms in price dispersion, which does not move at first order."""

# Each is (equations, steady state). Both have two shocks, e and u.
RECURSIVE = (
    [
        "v = (0.01*c^0.5 + 0.99*w^(0.5/-19))^2",
        "w = v(+1)^(-19)",
        "m = 0.99*(c/c(-1))^(-0.5)*(v^(-19)/w(-1))^(19.5/19)",
        "1 = m(+1)*r(+1)",
        "r = 0.36*y/k(-1) + 0.975",
        "y = exp(z)*k(-1)^0.36",
        "c + k = y + 0.975*k(-1)",
        "z = 0.95*z(-1) + exp(s)*e",
        "s = 0.9*s(-1) + 10*u",
        "1 = m(+1)*rf",
        "premium = r(+1) - rf",
        "points = 10000*premium(-1)",
    ],
    {
        "k": (K := ((1 / 0.99 - 0.975) / 0.36) ** (-1 / 0.64)),
        "y": K**0.36,
        "c": (C := K**0.36 - 0.025 * K),
        "v": C,
        "w": C**-19,
        "m": 0.99,
        "r": 1 / 0.99,
        "rf": 1 / 0.99,
        **dict.fromkeys(["z", "s", "premium", "points"], 0.0),
    },
)
STICKY = (
    [
        "1/c = 0.99*i/(p(+1)*c(+1))",
        "i = (p^1.5/0.99)^0.3*i(-1)^0.7*exp(u)",
        "f = c*n*c/exp(z) + 0.7425*p(+1)^6*f(+1)",
        "g = c + 0.7425*p(+1)^5*g(+1)",
        "1 = 0.75*p^5 + 0.25*(f/g)^(-5)",
        "d = 0.25*(f/g)^(-6) + 0.75*p^6*d(-1)",
        "c*d = exp(z)*n",
        "z = 1.2*z(-1) - 0.3*old(-1) + e",
        "old = z(-1)",
        "welfare = log(c) - n^2/2 + 0.99*welfare(+1)",
    ],
    {
        **dict.fromkeys(["c", "p", "n", "d"], 1.0),
        **dict.fromkeys(["f", "g"], 1 / 0.2575),
        **dict.fromkeys(["z", "old"], 0.0),
        "i": 1 / 0.99,
        "welfare": -50.0,
    },
)


def disguised(model, seed=None, digits=0):
    """The model with its variables and equations shuffled and scaled, and each variable's unit."""
    equations, steady = model
    draw = np.random.default_rng(seed)
    units = {name: 10 ** float(draw.uniform(-digits, digits)) for name in steady}

    def rewritten(equation):
        pattern = rf"\b({'|'.join(steady)})\b(\([+-]1\))?"
        sides = re.sub(pattern, lambda m: f"({units[m[1]]!r}*{m[0]})", equation).split("=")
        scale = 10 ** float(draw.uniform(-digits, digits))
        return " = ".join(f"{scale!r}*({side})" for side in sides) + ";"

    names, lines = list(steady), [rewritten(equation) for equation in equations]
    if seed is not None:
        draw.shuffle(names)
        draw.shuffle(lines)
    levels = "".join(f"{name} = {steady[name] / units[name]!r};" for name in names)
    text = f"""var {" ".join(names)}; varexo e u; model; {" ".join(lines)} end;
        steady_state_model; {levels} end; shocks; var e = 1e-4; var u = 1e-5; end;"""
    return dw.parse(text), units


def results(model, units, order):
    solution = model.solve(order)
    names, sizes = list(units), np.array(list(units.values()))
    path = solution.simulate(periods=40, seed=1)[names] - model.steady_state[names]
    moments = solution.moments().loc[names] if order < 4 else None
    return path * sizes, moments, sizes


@pytest.mark.parametrize("model", [RECURSIVE, STICKY], ids=["recursive", "sticky"])
@pytest.mark.parametrize(
    "seed", [pytest.param(s, marks=[] if s in QUICK else pytest.mark.slow) for s in range(150)]
)
def test_units_scales_and_orderings_do_not_matter(model, seed):
    order, digits = 1 + seed % 4, [0, 10, 6][seed % 3]
    path, moments, _ = results(*disguised(model), order)
    found, found_moments, sizes = results(*disguised(model, seed, digits), order)
    assert ((found - path).abs() <= 1e-9 * path.abs().max() + 1e-11).all(axis=None)
    if moments is not None:
        np.testing.assert_allclose(found_moments["std"] * sizes, moments["std"], rtol=1e-7)
        np.testing.assert_allclose(
            found_moments["autocorrelation"], moments["autocorrelation"], atol=1e-7
        )


@pytest.mark.parametrize("order", [4, 5])
def test_the_last_digits_of_a_parameter_do_not_matter(order):
    """Capital moves 300 times as far as technology, and a Kronecker matrix magnifies that."""
    model = dw.load(DATA / "written" / "levels.mod")
    expected = model.solve(order).simulate(periods=50, seed=0)["c"]
    in_logs = model.in_logs("ev", "v")
    for step in range(40):
        solution = in_logs.calibrate(gamma=40 + step * 1e-11).solve(order)
        np.testing.assert_allclose(solution.simulate(periods=50, seed=0)["c"], expected, rtol=1e-9)


@pytest.mark.parametrize(
    ("name", "variable", "dynare"),
    [
        (
            "scaling_wrong_numbers",
            "infl",
            [-0.004441825, -0.002220913, -0.001110456, -0.0005552281],
        ),
        ("scaling_false_refusal", "c", [-0.01040333, -0.005320917, -0.002768759, -0.001482736]),
    ],
)
def test_slopes_that_are_rounding_noise_do_not_set_the_units(name, variable, dynare):
    model = dw.load(DATA / "faults" / f"{name}.mod")
    for step in range(10):
        response = model.calibrate(target=1.02 + step * 1e-13).solve(1).irf("u", 4)[variable]
        np.testing.assert_allclose(response, dynare, rtol=1e-6)
