"""The conditionally linear and log-normal methods, beyond the papers' own examples."""

from pathlib import Path

import numpy as np
import pytest

import dsge_widgets as dw

VOLATILE = ["time_varying_risk", "variance_growth", "recursive_volatility", "long_run_risk"]
METHODS = [{"method": "lognormal"}, {"method": "conditionally_linear", "order": 2}]


def edited(name, old, new):
    text = dw.load(name).text
    assert old in text
    return dw.parse(text.replace(old, new))


@pytest.mark.parametrize("name", VOLATILE)
def test_conditionally_linear_has_second_order_centres_and_third_order_volatility(name):
    model = dw.load(name)
    solution = model.solve(order=2, method="conditionally_linear")
    second = model.solve(order=2)
    for centre in ("stochastic_steady_state", "ergodic_mean"):
        np.testing.assert_allclose(getattr(solution, centre), getattr(second, centre), atol=1e-10)
    np.testing.assert_allclose(
        solution.irf("e_s"), model.solve(3).irf("e_s"), rtol=1e-8, atol=1e-13
    )


@pytest.mark.parametrize("options", [*METHODS, {"method": "conditionally_linear", "order": 1}])
def test_the_volatility_process_is_not_approximated(options):
    model = dw.load("variance_growth")
    shocks, values = model.draw_shocks(3000, seed=2), model.parameters
    path = model.solve(**options).simulate(shocks)
    lagged = path["s2"].shift(fill_value=values["theta"])
    growth = values["mu"] + np.sqrt(lagged.clip(lower=0)) * shocks["e_a"]
    np.testing.assert_allclose(path["a"], growth, atol=1e-12)
    assert path.attrs["negative_variance"] == (path["s2"] < 0).mean() > 0.05
    assert path.notna().all().all()


AFFINE = """
var p x u v; varexo e f g h; parameters b; b = 0.9;
model;
exp(p) = exp(b*p(+1) + 2*x(+1));
x = 0.5*x(-1) + {x};
u = 0.04 + 0.6*(u(-1) - 0.04) + {u};
v = 0.09 + 0.3*(v(-1) - 0.09) + 0.1*(u(-1) - 0.04) + 0.02*h;
end;
initval; u = 0.04; v = 0.09; end;
shocks; var e = 1; var f = 1; var g = 1; var h = 1; end;
"""


@pytest.mark.parametrize(
    ("x", "u"),
    [
        ("sqrt(u(-1))*e", "0.01*g"),
        ("e*u(-1)^0.5 + sqrt(0.01 + 2*v(-1))*f/3", "0.01*g"),
        ("sqrt(u(-1))*e + sqrt(v(-1))*f", "0.01*sqrt(u(-1))*g"),
        ("sqrt(u(-1))*e", "0.01*sqrt(u(-1))*(e + g)"),
    ],
)
def test_lognormal_is_exact_in_an_affine_model(x, u):
    """Several variances, a square-root process and leverage: quadrature finds no residual."""
    model = dw.parse(AFFINE.format(x=x, u=u)).annotate(consumption="p")
    solution = model.solve(method="lognormal")
    grid = {"x": [-0.3, 0.2], "u": [0.03, 0.06], "v": [0.08, 0.12], "g": [0, 0.5]}
    errors = solution.euler_errors_on_grid(grid)
    assert errors.abs().max() < 1e-3 * model.solve(2).euler_errors_on_grid(grid).abs().max()
    shocks = model.draw_shocks(50, seed=0) / 2
    unpruned = solution.simulate(shocks, scheme="unpruned")
    np.testing.assert_allclose(solution.simulate(shocks), unpruned, atol=1e-12)


def test_lognormal_says_when_volatility_risk_has_no_finite_price():
    model = dw.parse(AFFINE.format(x="sqrt(u(-1))*e", u="0.5*sqrt(u(-1))*g"))
    with pytest.raises(dw.ModelError, match="feeds on itself"):
        model.solve(method="lognormal")


def test_conditionally_linear_with_one_deviation_and_one_variance():
    """p = Σ b^j E_t[2x + (its exposure)² Var x / 2], by hand."""
    text = AFFINE.format(x="u(-1)*e + sqrt(v(-1))*f", u="0.01*g").replace(
        "0.1*(u(-1) - 0.04) + ", ""
    )
    terms = dw.parse(text).solve(2, "conditionally_linear").volatility_terms()["p"]
    exposure = (2 / (1 - 0.9 * 0.5)) ** 2
    square = exposure / (1 - 0.9 * 0.6**2)
    assert terms["g_uu[u]"] == pytest.approx(square)
    assert terms["g_uu[v]"] == pytest.approx(exposure / (1 - 0.9 * 0.3))
    assert terms["g_zu[u]"] == pytest.approx(0.9 * square * 0.6 * 0.016 / (1 - 0.9 * 0.6))
    assert terms["g_vv"] == pytest.approx(0.9 * square * 0.01**2 / 0.1)


def test_lognormal_constants_with_the_return_inside_the_expectation():
    """Written out, the return keeps its own curvature; as the variable r it is normal."""
    inline = "exp(m)*(1 - delta + alpha*exp(z(+1) + (1 - alpha)*(a(+1) - k)))"
    model = edited("recursive_utility", "exp(m + r(+1))", inline)
    solution = model.calibrate(mu=0.002, beta=0.9983, delta=0.0087).solve(method="lognormal")
    names = ["c", "v", "rf", "k"]
    constants = solution.rule().loc["σ^2", names].tolist()
    assert constants == pytest.approx([-0.58609, -8.31478, -0.00023, 0.01394], abs=1e-5)
    rest = (solution.stochastic_steady_state - solution.steady_state)[names].tolist()
    assert rest == pytest.approx([0.03803, -8.27676, -0.00687, 0.87341], abs=1e-5)


def test_lognormal_needs_logs_and_then_finds_no_risk_term_in_brock_mirman():
    model = dw.load("brock_mirman")
    with pytest.raises(dw.ModelError, match=r"(?s)not a sum of exponentials.*in_logs.*C\(\+1\)"):
        model.solve(method="lognormal")
    assert model.in_logs().solve(method="lognormal").rule().loc["σ^2"].abs().max() < 1e-15


@pytest.mark.parametrize("options", METHODS)
@pytest.mark.parametrize(
    ("old", "new", "assumption"),
    [
        ("sqrt(s2(-1))", "sqrt(s2)", "known a period ahead"),
        ("sqrt(s2(-1))", "exp(s2(-1) - 1)", "Neither the variance nor the standard deviation"),
        ("phi*s2(-1)", "phi*s2(-1)^0.9", "is not linear"),
        ("sqrt(s2(-1))", "k(-1)", "linear exogenous process"),
    ],
)
def test_a_model_outside_the_class_is_refused(options, old, new, assumption):
    with pytest.raises(dw.ModelError, match=rf"(?s)line \d+: .*{assumption}.*\^\^\^"):
        edited("time_varying_risk", old, new).solve(**options)


@pytest.mark.parametrize(
    ("method", "old", "new", "assumption"),
    [
        ("lognormal", "sqrt(s2(-1))", "s2(-1)", "assumes that its variance is"),
        ("conditionally_linear", "omega*e_s", "omega*sqrt(s2(-1))*e_s", "has a moving size"),
        (
            "conditionally_linear",
            "rho*a(-1)",
            "rho*a(-1) + s2 - 1",
            "enters this equation directly",
        ),
    ],
)
def test_each_method_has_its_own_assumptions(method, old, new, assumption):
    model = edited("time_varying_risk", old, new)
    assert method not in model.methods
    with pytest.raises(dw.ModelError, match=assumption):
        model.solve(method=method)


@pytest.mark.parametrize("method", ["lognormal", "conditionally_linear"])
def test_a_refusal_names_only_a_method_that_applies(method):
    model = dw.load(Path(__file__).parents[2] / "data/faults/methods_point_at_each_other.mod")
    with pytest.raises(dw.ModelError, match="Use perturbation, at order 3") as refusal:
        model.solve(method=method)
    assert "method=" not in str(refusal.value)


def test_a_refusal_names_the_other_method_where_that_applies():
    with pytest.raises(dw.ModelError, match="Use method='conditionally_linear'"):
        dw.load("jermann").solve(method="lognormal")
