"""Euler errors, quadrature, and approximation in logs or levels."""

import numpy as np
import pytest
from scipy import integrate, stats

import dsge_widgets as dw
from dsge_widgets.solvers.algebra.distribution import Distribution


def test_euler_error_against_adaptive_integration():
    model = dw.load("growth").calibrate(sigma=0.05)
    solution, p = model.solve(2), model.parameters
    point = {"k": [3.3], "a": [0.1], "e_a": [1.0]}
    c, k, a = solution.policy(point).iloc[0]

    def integrand(shock):
        later = solution.policy({"k": [k], "a": [a], "e_a": [shock]}).iloc[0]
        payoff = p["alpha"] * np.exp(later["a"] + (p["alpha"] - 1) * k) + 1 - p["delta"]
        return stats.norm.pdf(shock) * p["beta"] * np.exp(-p["gamma"] * later["c"]) * payoff

    implied = integrate.quad(integrand, -9, 9, epsabs=1e-14)[0] ** (-1 / p["gamma"])
    found = solution.euler_errors_on_grid(point).iloc[0]
    assert found == pytest.approx(1 - implied / np.exp(c), rel=1e-8)


def test_errors_are_in_consumption_when_the_equation_is_in_marginal_utility():
    direct = dw.load("growth")
    text = direct.text.replace("\nvarexo", "\nvar lam;\nvarexo").replace(
        "[name='Euler equation']", ""
    )
    text = text.replace(
        "1 = beta*exp(-gamma*(c(+1) - c))",
        "exp(lam) = exp(-gamma*c);\nexp(lam) = beta*exp(lam(+1))",
    )
    model = dw.parse(text.replace("delta*exp(k));", "delta*exp(k));\nlam = -gamma*c;"))
    found, expected = (m.solve(2).euler_errors("e_a", [-10, 5], 3) for m in (model, direct))
    np.testing.assert_allclose(found, expected, rtol=1e-6)


def test_maximum_and_average_over_the_shock():
    solution = dw.load("growth").solve(1)
    sizes = np.linspace(-10, 10, 801)
    errors = solution.euler_errors("e_a", sizes, periods=20).abs()
    summary = solution.euler_error_summary("e_a", periods=20)
    np.testing.assert_allclose(summary["maximum"], errors.max(axis=1), rtol=1e-6)
    np.testing.assert_allclose(summary["average"], errors @ stats.norm.pdf(sizes) / 40, rtol=5e-3)


def test_first_order_is_exact_for_brock_mirman_in_logs_only():
    model = dw.load("brock_mirman")
    logs, levels = (
        m.solve(1).euler_errors("e_z", [-10, 10], 5).abs().max().max()
        for m in (model.in_logs(), model)
    )
    assert logs < 1e-14 and levels > 1e-4


def test_levels_of_the_model_in_logs_are_the_model_in_levels():
    levels = dw.load("brock_mirman")
    logs = dw.load("growth").calibrate(gamma=1, delta=1)
    np.testing.assert_allclose(logs.in_levels().solve(4).rule(), levels.solve(4).rule(), atol=1e-10)
    assert logs.in_levels("c").in_logs("c").steady_state.equals(logs.steady_state)
    with pytest.raises(dw.ModelError, match="`x` cannot be approximated in logs"):
        dw.parse("var x; model; x = -1; end;").in_logs("x")


def test_the_loglinear_option_puts_every_variable_in_logs():
    model = dw.parse("""var y a; varexo e; model; y = 3*a^2; a = a(-1)^0.5*exp(e); end;
        initval; y = 3; a = 1; end; shocks; var e; stderr 0.1; end;
        stoch_simul(order=1, loglinear);""")
    assert model.steady_state.tolist() == pytest.approx([np.log(3), 0])
    assert model.solve().irf("e", 2)["y"].tolist() == pytest.approx([0.2, 0.1])
    rebuilt = eval(model.in_levels("y").python(), {"dw": dw})
    assert rebuilt.steady_state.tolist() == pytest.approx([3, 0])


@pytest.mark.parametrize("count", [0, 1, 3, 6, 7, 10])
def test_quadrature_has_gaussian_moments(count):
    root = np.random.default_rng(count).standard_normal((count, count))
    nodes, weights = Distribution(root @ root.T).quadrature()
    assert weights.sum() == pytest.approx(1)
    np.testing.assert_allclose(nodes * weights @ nodes.T, root @ root.T, atol=1e-12)
    variance = (root.sum(axis=0) ** 2).sum()
    assert nodes.sum(axis=0) ** 4 @ weights == pytest.approx(3 * variance**2)
