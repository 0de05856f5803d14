"""Perturbation against closed forms, and on models of every shape."""

import math
from pathlib import Path

import numpy as np
import pytest
import sympy

import dsge_widgets as dw
from dsge_widgets.solvers.algebra import sylvester

DATA = Path(__file__).parents[2] / "data"
EPSTEIN_ZIN = ["recursive_utility", "recursive_volatility", "long_run_risk"]


def test_order_five_is_the_taylor_series_of_brock_mirman():
    model = dw.load("brock_mirman").calibrate(sigma=0.1)
    p, capital = model.parameters, model.steady_state["K"]
    rule = model.solve(order=5).rule(derivatives=True)["K"]
    assert len(rule) > 56
    for term, value in rule.drop("steady state").items():
        powers = {"K(-1)": 0, "z(-1)": 0, "e_z": 0, "σ": 0}
        for factor in term.split("*"):
            name, _, power = factor.partition("^")
            powers[name] = int(power or 1)
        k, z, e, risk = powers.values()
        falling = math.prod(p["alpha"] - j for j in range(k))
        exact = capital ** (1 - k) * falling * p["rho"] ** z * p["sigma"] ** e * (risk == 0)
        assert value == pytest.approx(exact, rel=1e-10, abs=1e-11), term


@pytest.mark.parametrize("order", range(1, 6))
def test_pruned_layers_are_the_expansion_of_the_exact_path(order):
    """K_t/K = exp(u_t) for a linear u, so the pruned path is the exponential series, cut."""
    model = dw.load("brock_mirman").calibrate(sigma=0.05)
    shocks, capital = model.draw_shocks(60, seed=3), model.steady_state["K"]
    u = np.log(model.solve(method="exact").simulate(shocks)["K"] / capital)
    expected = capital * sum(u**j / math.factorial(j) for j in range(order + 1))
    for scheme in ("pruned", "moving_average"):
        path = model.solve(order).simulate(shocks, scheme=scheme)
        np.testing.assert_allclose(path["K"], expected, rtol=1e-11)


def test_risk_terms_of_every_order_in_a_lognormal_price():
    """p = E exp(x') with x' = rho x + s e is exp(rho x + s²/2)."""
    model = dw.parse("""var p x; varexo e; model; p = exp(x(+1)); x = 0.5*x(-1) + 0.3*e; end;
        initval; p = 1; end; shocks; var e = 1; end;""")
    rule = model.solve(order=5).rule()["p"]
    assert rule["σ^4"] == pytest.approx(0.045**2 / 2, rel=1e-12)
    assert rule["x(-1)*σ^4"] == pytest.approx(0.25 * 0.045**2 / 2, rel=1e-12)
    assert rule["x(-1)^2*e*σ^2"] == pytest.approx(0.25**2 / 2 * 0.15 * 0.045, rel=1e-12)
    skewed = model.solve(order=3, third_moments={"e": -0.8})
    assert skewed.risk_constants().loc["p"].tolist() == pytest.approx([0.09, -0.8 * 0.3**3])


NAMES = "exp log sqrt cbrt sin cos tan asin acos atan sinh cosh tanh asinh atanh erf erfc"
X = sympy.Symbol("x")
FUNCTIONS = {
    **{f"{f}(x)": getattr(sympy, f)(X) for f in NAMES.split()},
    "acosh(1 + x)": sympy.acosh(1 + X),
    "log10(x)": sympy.log(X, 10),
    "normcdf(x)": (1 + sympy.erf(X / sympy.sqrt(2))) / 2,
    "normpdf(x)": sympy.exp(-(X**2) / 2) / sympy.sqrt(2 * sympy.pi),
    "exprel(x)": (sympy.exp(X) - 1) / X,
    "logrel(x)": sympy.log(1 + X) / X,
    "x^x/(1 + x^2) - 2^x": X**X / (1 + X**2) - 2**X,
    "(x - 0.375)^3 + (-x)^2": (X - sympy.Rational(3, 8)) ** 3 + X**2,
    "abs(-x)*max(x, 0)*min(x, 1)*sign(x)*(x > 0)": X**3,
}


@pytest.mark.parametrize("text", FUNCTIONS)
def test_each_function_has_its_taylor_series(text):
    model = dw.parse(f"""var y x; varexo e; model; y = {text}; x = 0.375 + e; end;
        steady_state_model; x = 0.375; y = {text}; end;""")
    found = model.solve(order=5).rule(derivatives=True)["y"]
    derivative = FUNCTIONS[text]
    for term in ["e", "e^2", "e^3", "e^4", "e^5"]:
        derivative = derivative.diff(X)
        expected = float(derivative.evalf(30, subs={X: sympy.Rational(3, 8)}))
        assert found[term] == pytest.approx(expected, rel=1e-11, abs=1e-12)


@pytest.mark.parametrize("name", EPSTEIN_ZIN)
@pytest.mark.parametrize("ones", [["gamma"], ["psi"], ["gamma", "psi"]])
def test_epstein_zin_is_smooth_through_one(name, ones):
    """The value at one is the mean of its neighbours' to second order in the gap."""
    model = dw.load(name)
    shocks = model.draw_shocks(12, seed=0)

    def path(gap):
        solution = model.calibrate(dict.fromkeys(ones, 1 + gap)).solve(order=3)
        return solution.simulate(shocks).to_numpy()

    for gap in (1e-7, 1e-10, 1e-14):
        np.testing.assert_allclose((path(gap) + path(-gap)) / 2, path(0), rtol=1e-9, atol=1e-11)


def test_epstein_zin_at_one_and_one_is_log_utility():
    limit = dw.load("recursive_volatility").calibrate(gamma=1, psi=1)
    own = {name: limit.parameters[name] for name in ("gamma", "theta", "phi", "omega")}
    shocks, shared = limit.draw_shocks(30, seed=1), ["c", "k", "rf"]
    expected = dw.load("variance_growth").calibrate(own).solve(5).simulate(shocks)[shared]
    np.testing.assert_allclose(limit.solve(5).simulate(shocks)[shared], expected, rtol=1e-10)


@pytest.mark.parametrize("name", ["recursive_volatility", "awkward_timing"])
def test_doubling_agrees_with_the_direct_solve(name, monkeypatch):
    path = DATA / "models" / f"{name}.mod"
    monkeypatch.setattr(sylvester, "_LARGEST_DIRECT", 10_000)
    direct = dw.load(path).solve(3).rule()
    monkeypatch.setattr(sylvester, "_LARGEST_DIRECT", 0)
    np.testing.assert_allclose(dw.load(path).solve(3).rule(), direct, rtol=1e-9, atol=1e-11)


LEVELS = """
var C K V W z; varexo e; parameters alpha beta delta gamma psi scale;
alpha = 0.36; beta = 0.99; delta = 0.025; gamma = 40; psi = 1.5; scale = 1;
model;
V = scale*((1 - beta)*C^(1 - 1/psi) + beta*(W^(1/(1 - gamma))/scale)^(1 - 1/psi))^(1/(1 - 1/psi));
W = V(+1)^(1 - gamma);
1 = beta*(C(+1)/C)^(-1/psi)*(V(+1)^(1 - gamma)/W)^((1/psi - gamma)/(1 - gamma))
    *(alpha*exp(z(+1))*K^(alpha - 1) + 1 - delta);
C + K = exp(z)*K(-1)^alpha + (1 - delta)*K(-1);
z = 0.95*z(-1) + 0.007*e;
end;
steady_state_model;
z = 0; K = ((1/beta - 1 + delta)/alpha)^(1/(alpha - 1)); C = K^alpha - delta*K;
V = scale*C; W = V^(1 - gamma);
end;
shocks; var e = 1; end;
"""


@pytest.mark.parametrize("scale", [1e-3, 0.3, 0.45, 0.6, 1, 300])
def test_units_do_not_matter(scale):
    """Utility's unit puts W anywhere from 1e-114 to 1e+100; in logs the model is well scaled."""
    model = dw.parse(LEVELS)
    expected = model.in_logs("V", "W").solve(3).rule()[["C", "K"]]
    found = model.calibrate(scale=scale).solve(3).rule()[["C", "K"]]
    np.testing.assert_allclose(found, expected, rtol=1e-7, atol=1e-12)


@pytest.mark.parametrize("order", [2, 3, 5])
def test_a_state_of_1e_minus_97(order):
    model, names = dw.load(DATA / "written" / "levels.mod"), ["c", "k"]
    found, expected = model.solve(order), model.in_logs("ev", "v").solve(order)
    paths = (solution.simulate(periods=50, seed=0)[names] for solution in (found, expected))
    np.testing.assert_allclose(*paths, rtol=1e-9)
    certain = model.scale_shocks(0).solve(order).policy({"ev": 1.01 * model.steady_state["ev"]})
    assert certain["m"].iloc[0] == pytest.approx(0.99 / 1.01 ** ((40 - 1 / 1.5) / 39), abs=2e-6)
    if order < 5:
        np.testing.assert_allclose(found.moments().loc[names], expected.moments().loc[names], 1e-7)


@pytest.mark.parametrize(
    ("equations", "impact"),
    [
        ("y = 2*x; x = e;", [2, 1]),
        ("y = 0.5*y(-1) + x; x = e;", [1, 1]),
        ("y = 0.5*y(+1) + x; x = e;", [1, 1]),
        ("y = 0.5*y(+1) + x; x = 0.8*x(-1) + e;", [1 / 0.6, 1]),
        ("y = y(-1) + x; x = -x(-1) + e;", [1, 1]),
    ],
)
@pytest.mark.parametrize("order", [1, 2, 5])
def test_models_without_states_or_without_leads(equations, impact, order):
    model = dw.parse(f"var y x; varexo e; model; {equations} end; shocks; var e = 1; end;")
    assert model.roots()["stable"].sum() == len(model.states)
    solutions = [model.solve(order), model.solve(method="lognormal")]
    for solution in [*solutions, model.solve(min(order, 2), "conditionally_linear")]:
        for response in (solution.irf("e"), solution.irf("e", start="ergodic_mean")):
            assert response.loc[0].tolist() == pytest.approx(impact)
        assert solution.simulate([1.0], scheme="unpruned").loc[0].tolist() == pytest.approx(impact)
        assert len(solution.moments()) == len(solution.rule_latex()) == 2
    if "y(-1)" not in equations:  # Otherwise y is itself an exogenous state.
        assert model.solve(order).rule("sgu").loc["x", "y"] == pytest.approx(impact[0])


def test_a_model_without_shocks():
    model = dw.parse("var x; model; x = 0.5*x(-1)^2 + 0.2*x(+1); end;")
    solution = model.solve(3)
    assert solution.rule().loc["x(-1)^2", "x"] == pytest.approx(0.5)
    assert solution.moments().loc["x", "std"] == 0
    assert solution.simulate(periods=3)["x"].tolist() == [0, 0, 0]


def test_one_hundred_and_fifty_variables():
    """Equal shocks to equal countries give the one-country path."""
    text = (DATA / "as_written" / "countries.mod").read_text(encoding="utf-8")
    text = text.replace("rho - 0.01*@{j}", "rho")
    many, one = (dw.parse(text.replace("N = 10", f"N = {n}")) for n in (38, 1))
    assert len(many.variables) == 153
    shocks = one.draw_shocks(20, seed=0).to_numpy()
    found = many.solve(1).simulate(shocks.repeat(38, axis=1))
    np.testing.assert_allclose(found[one.variables], one.solve(1).simulate(shocks), atol=1e-9)
    found = many.scale_shocks(0).solve(2).simulate(shocks.repeat(38, axis=1))
    expected = one.scale_shocks(0).solve(2).simulate(shocks)
    np.testing.assert_allclose(found[one.variables], expected, atol=1e-9)
    assert 2 <= many.max_live_order <= many.max_order < 4
    with pytest.raises(dw.ModelError, match=r"Order 5 would need about [\d,]+ GB for 76 states"):
        many.solve(5)


@pytest.mark.parametrize("seed", range(6))
def test_errors_shrink_at_the_rate_of_the_order(seed):
    """Halving the shocks and their risk divides the Euler error of order k by 2^(k+1)."""
    draw = np.random.default_rng(seed).uniform
    model = dw.load("growth").calibrate(
        alpha=draw(0.2, 0.5), delta=draw(0.1, 0.9), gamma=draw(2, 10), rho=draw(0, 0.9), sigma=0.01
    )
    for order in range(1, 5):
        large, small = (
            model.scale_shocks(factor)
            .solve(order)
            .euler_errors("e_a", [-4, 4], 3)
            .abs()
            .max()
            .max()
            for factor in (1, 0.5)
        )
        assert np.log2(large / small) == pytest.approx(order + 1, abs=0.35)
