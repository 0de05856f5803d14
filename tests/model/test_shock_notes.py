"""Shocks that are not normal, from the note to every method, against closed forms."""

import math

import numpy as np
import pytest

import dsge_widgets as dw
from dsge_widgets.solvers.algebra.distribution import Distribution
from dsge_widgets.solvers.algebra.monomials import basis

PRICE = """var p x z; varexo e f; parameters b rho s chance size;
// dsge-widgets: distribution.e = {note}
b = 0.9; rho = 0.5; s = 0.02; chance = 0.1; size = -0.2;
model; p = b*exp(x(+1)); x = rho*x(-1) + e; z = f; end;
steady_state_model; x = 0; z = 0; p = b; end;
shocks; var f; stderr 0.1; {shocks} end;
"""
JUMP = "normal(s) + jump(chance, size) - chance*size"
DISCRETE = "discrete(chance, size, 0.5, 0, 0.5 - chance, -chance*size/(0.5 - chance))"


def model_with(note=JUMP, shocks=""):
    return dw.parse(PRICE.format(note=note, shocks=shocks))


def generating(note, t, chance=0.1):
    """E exp(t e), also for complex t."""
    if note == DISCRETE:
        up = 0.2 * chance / (0.5 - chance)
        return chance * np.exp(-0.2 * t) + 0.5 + (0.5 - chance) * np.exp(up * t)
    return np.exp((0.02 * t) ** 2 / 2 + 0.2 * chance * t) * (1 - chance + chance * np.exp(-0.2 * t))


def taylor(function, order):
    """The coefficients of 1, t, ..., t^order, by Cauchy's formula."""
    circle = np.exp(2j * np.pi * np.arange(64) / 64)
    return np.fft.fft(function(circle)).real[: order + 1] / 64


@pytest.mark.parametrize("note", [JUMP, DISCRETE])
@pytest.mark.parametrize("order", range(2, 9))
def test_each_order_adds_a_moment(note, order):
    solution = model_with(note).calibrate(chance=0.2).solve(order)
    expected = 0.9 * taylor(lambda t: generating(note, t, 0.2), order).sum()
    assert solution.stochastic_steady_state["p"] == pytest.approx(expected, rel=1e-13)


@pytest.mark.parametrize("order", range(2, 9))
def test_each_order_adds_a_cumulant_to_the_premium_of_disasters(order):
    def premium(s):
        def cumulants(t):
            return (0.02 * s * t) ** 2 / 2 + np.log(0.983 + 0.017 * 0.6 ** (s * t))

        return cumulants(1) + cumulants(-4) - cumulants(-3)

    prices = dw.load("disasters").solve(order).asset_prices()["mean"]
    assert prices["risk_premium"] == pytest.approx(taylor(premium, order).sum(), rel=1e-10)
    assert prices["sharpe_ratio"] <= prices["sharpe_bound"]


@pytest.mark.parametrize("method", ["exact", "global"])
def test_the_true_prices_of_disasters(method):
    prices = dw.load("disasters").solve(method=method).asset_prices()["mean"]
    assert prices["risk_premium"] == pytest.approx(0.043014, abs=5e-7)
    assert prices["risk_free_rate"] == pytest.approx(0.019147, abs=5e-7)


def test_disasters_can_make_the_price_infinite():
    model = dw.load("disasters")
    assert model.calibrate(b=0.48).no_solution is None
    assert "not finite" in model.calibrate(b=0.49).no_solution
    assert "not finite" in model.scale_shocks(1.4).no_solution


@pytest.mark.parametrize("note", [JUMP, DISCRETE])
def test_the_global_rule_is_the_closed_form(note):
    solution, lags = model_with(note).solve(method="global"), np.linspace(-0.2, 0.1, 5)
    expected = 0.9 * np.exp(0.25 * lags) * generating(note, 1)
    np.testing.assert_allclose(solution.policy({"x": lags})["p"], expected, rtol=1e-8)
    mean = 0.9 * math.prod(generating(note, 0.5**j) for j in range(60))
    assert solution.ergodic_mean["p"] == pytest.approx(mean, rel=1e-7)


def test_moments_and_generalised_responses_approach_the_closed_forms():
    model = model_with().scale_shocks(0.5)
    solution = model.solve(5)

    def moment(power):
        tail = math.prod(generating(JUMP, 0.5 * power * 0.5**j) for j in range(1, 60))
        return (0.9 * generating(JUMP, 0.5)) ** power * tail

    moments = solution.moments().loc["p"]
    assert moments["mean"] == pytest.approx(moment(1), abs=1e-9)
    assert moments["std"] == pytest.approx(np.sqrt(moment(2) - moment(1) ** 2), rel=1e-6)
    impact = 0.9 * generating(JUMP, 0.5) * generating(JUMP, 0.25)
    response = solution.irf("e", 1, start={"x": 0.0}).loc[0, "p"]
    assert response == pytest.approx(impact * np.expm1(0.5 * model.shock_std["e"]), rel=1e-6)


@pytest.mark.filterwarnings("ignore:.*Dynare takes 1 from")
@pytest.mark.parametrize("seed", range(4))
def test_moments_quadrature_and_draws_agree(seed):
    rng = np.random.default_rng(seed)
    model = model_with(
        f"{JUMP} + {DISCRETE}", f"var e = 1; var e, f = {rng.uniform(-1e-3, 1e-3):.6f};"
    )
    model = model.calibrate(chance=rng.uniform(0.05, 0.4), size=rng.normal() / 5)
    shocks = Distribution.of(model.scale_shocks(rng.uniform(0.5, 2))._economy)
    exponents = np.vstack([basis(2)[degree].exponents for degree in range(9)])[:, :, None]
    nodes, weights = shocks.quadrature()
    by_nodes = (nodes**exponents).prod(axis=1) @ weights
    np.testing.assert_allclose(shocks.moments(8), by_nodes, rtol=1e-9, atol=1e-16)
    sample = (shocks.draw(40_000, 1, rng)[:, :, 0] ** exponents[1:15]).prod(axis=1)
    assert (abs(sample.mean(axis=1) - by_nodes[1:15]) < 5 * sample.std(axis=1) / 200).all()
    assert not shocks.symmetric


def test_the_note_sets_the_size_and_follows_changes_of_the_model():
    model = model_with()
    assert {"s", "chance", "size"} <= set(model.free_parameters)
    assert model.shock_std["e"] == pytest.approx(np.sqrt(0.02**2 + 0.09 * 0.04))
    draws = model.draw_shocks(50, seed=1)
    np.testing.assert_allclose(model.scale_shocks(3).draw_shocks(50, seed=1), 3 * draws)
    np.testing.assert_allclose(model.solve(1).simulate_many(3, 50, seed=1)["z"][0], draws["f"])
    rest = model.in_logs("p").solve(8).stochastic_steady_state["p"]
    assert rest == pytest.approx(np.log(0.9 * generating(JUMP, 1)), abs=1e-10)


def test_without_a_jump_the_shock_is_normal():
    model = model_with().calibrate(chance=0)
    expected = np.random.default_rng(3).standard_normal((20, 2)) * [0.02, 0.1]
    np.testing.assert_allclose(model.draw_shocks(20, seed=3), expected, rtol=1e-15)
    assert "lognormal" in model.methods


def test_a_symmetric_distribution_is_seen_to_be():
    assert Distribution.of(model_with("discrete(0.5, s, 0.5, -s)")._economy).symmetric


@pytest.mark.parametrize("method", ["lognormal", "conditionally_linear"])
def test_methods_for_normal_shocks_refuse(method):
    assert method not in model_with().methods
    with pytest.raises(dw.ModelError, match="assumes normal shocks.*`e`"):
        model_with().solve(method=method)


def test_third_moments_cannot_be_given_twice():
    with pytest.raises(dw.ModelError, match="fixes their third moments"):
        model_with().solve(3, third_moments={"e": 1})


def test_another_variance_in_the_shocks_block_is_warned_of():
    model = model_with(shocks="var e = 1;")
    with pytest.warns(dw.ModelWarning, match="line 2.*0.004, which is used. Dynare takes 1"):
        model.solve()
    assert len(model.warnings) == 1


@pytest.mark.parametrize(
    ("note", "message"),
    [
        ("jump(-chance, size)", "probability that is negative: `-chance` is -0.1"),
        ("jump(1.5, size)", "above 1"),
        ("discrete(0.5, 1, 0.4, -1)", "add up to 0.9, not 1"),
        ("jump(chance, 2*size)", r"mean of -0.04.*`- chance\*\(2\*size\)`"),
        ("normal(-s)", "negative standard deviation"),
        ("normal(log(size))", r"`log\(size\)` is nan"),
        ("normal(x)", "parameters only, not `x`"),
        ("normal(sise)", "Did you mean `size`"),
        ("normal(0, s)", r"`normal\(s.d.\)`"),
        ("discrete(0.5, 1, 0.5)", "Write it as"),
        ("2*normal(s)", "only be added"),
        ("normal(s)*2", "only be added"),
        ("normal(s) - jump(chance, size)", "only be added"),
        ("exp(normal(s))", "only be added"),
        ("normal(s", "parentheses"),
        ("student(5)", "sum of parts"),
    ],
)
def test_a_bad_note_is_refused_with_its_line(note, message):
    with pytest.raises(dw.ModelError, match=f"line 2: The distribution of `e`.*{message}"):
        model_with(note).solve()


def test_a_jump_cannot_carry_a_covariance():
    with pytest.raises(dw.ModelError, match="line 2.*Only its normal part"):
        model_with(shocks="var e = 0.004; var e, f = 0.003;").solve()
