"""Welfare costs against the closed forms of Lucas, Tallarini, and Kim and Kim."""

import numpy as np
import pytest

import dsge_widgets as dw

SEPARABLE = """
var C Vc Vn V z; varexo e; parameters beta gamma rho s;
beta = 0.95; gamma = 3; rho = 0.8; s = 0.02;
model;
C = 2*exp(z); z = rho*z(-1) + s*e;
Vc = C^(1 - gamma)/(1 - gamma) + beta*Vc(+1);
Vn = -z^2/10 + beta*Vn(+1);
V = Vc + Vn;
end;
steady_state_model; z = 0; C = 2; Vc = C^(1 - gamma)/(1 - gamma)/(1 - beta); Vn = 0; V = Vc; end;
shocks; var e = 1; end;
// dsge-widgets: utility = Vc + Vn
// dsge-widgets: utility_slope = (1 - gamma)*Vc
"""


@pytest.mark.parametrize("gamma", [0.5, 1, 5])
@pytest.mark.parametrize(
    ("options", "tolerance"),
    [
        ({"order": 2}, 6e-3),
        ({"method": "conditionally_linear"}, 6e-3),
        ({"order": 8}, 1e-8),
        ({"method": "global"}, 1e-6),
    ],
)
def test_lucas(gamma, options, tolerance):
    cost = dw.load("risk_sharing").calibrate(gamma=gamma).solve(**options).welfare_cost()
    expected = np.expm1(gamma * 0.032**2 / 2)
    assert cost["unconditional"] == pytest.approx(expected, rel=tolerance)


@pytest.mark.parametrize("gamma", [1, 25])
@pytest.mark.parametrize(
    "options", [{"order": 2}, {"order": 3}, {"method": "lognormal"}, {"method": "global"}]
)
def test_tallarini(gamma, options):
    model = dw.load("long_run_risk")
    model = model.calibrate(psi=1, phi_x=0, omega=0, phi_d=0, gamma=gamma)
    expected = np.expm1(0.998 / 0.002 * (gamma - 1) * 0.0078**2 / 2)
    cost = model.solve(**options).welfare_cost()
    np.testing.assert_allclose(cost, expected, rtol=1e-6, atol=1e-9)


def test_order_one_reverses_kim_and_kims_ranking():
    model, variance = dw.load("risk_sharing").calibrate(gamma=0.5), 0.032**2
    for theta, share in ((0, 1 / 2), (1, 1 / 4)):
        first, second = (model.calibrate(theta=theta).solve(order) for order in (1, 2))
        assert (first.welfare_cost() == 0).all() and "no cost" in first.welfare_cost().attrs["note"]
        wrong = first.welfare_cost(quadratic_utility=True)["unconditional"]
        assert wrong == pytest.approx(-0.5 * share * variance, rel=1e-3)
        right = second.welfare_cost()["unconditional"]
        assert right == pytest.approx(0.5 * share * variance, rel=1e-3)


@pytest.mark.parametrize("logs", [(), ("C",)])
def test_separable_utility_with_persistence(logs):
    def cost(variances):
        weights = 0.05 * 0.95 ** np.arange(1000)
        goods, leisure = -weights @ np.exp(2 * variances) / 8, -weights @ variances / 10
        return ((-1 / 8 - leisure) / goods) ** -0.5 - 1

    variances = 0.02**2 * (1 - 0.64 ** np.arange(1000)) / 0.36
    expected = [cost(variances), cost(variances[-1] + 0 * variances)]
    model = dw.parse(SEPARABLE).in_logs(*logs) if logs else dw.parse(SEPARABLE)
    np.testing.assert_allclose(model.solve(8).welfare_cost(), expected, rtol=1e-9)
    truth = model.solve(method="global").welfare_cost()
    np.testing.assert_allclose(truth, expected, rtol=1e-5)


def test_a_large_cost_from_a_local_solution_comes_with_a_caution():
    cost = dw.load("recursive_utility").solve(2).welfare_cost()
    assert "can be far off" in cost.attrs["note"]
    assert not dw.load("risk_sharing").solve(2).welfare_cost().attrs["note"]


def test_a_closed_form_gives_its_cost():
    text = """var V c; varexo e; parameters beta; beta = 0.9;
    model; c = e; V = -exp(-c) + beta*V(+1); end;
    steady_state_model; c = 0; V = -1/(1 - beta); end;
    shocks; var e = 0.01; end;
    // dsge-widgets: exact.c = e
    // dsge-widgets: exact.V = -exp(-c) - beta/(1 - beta)*exp(0.005)
    """
    solution = dw.parse(text).annotate(utility="V", utility_slope="-V").solve(method="exact")
    np.testing.assert_allclose(solution.welfare_cost(), np.expm1(0.005) * np.array([0.9, 1]), 1e-6)


@pytest.mark.parametrize(
    ("notes", "message"),
    [
        ({"utility": "V(+1)"}, "no shock, lead or lag"),
        ({"utility": "log(C)"}, "must name lifetime utility"),
        ({"utility": "log(V)"}, "no value at the steady state"),
        ({"utility_slope": "Vc"}, "must rise with consumption"),
        ({"utility": "V"}, "line 13.*name both"),
    ],
)
def test_bad_notes(notes, message):
    with pytest.raises(dw.ModelError, match=message):
        dw.parse(SEPARABLE).annotate(**notes).solve().welfare_cost()


def test_refusals():
    with pytest.raises(dw.ModelError, match="utility = V"):
        dw.load("growth").solve().welfare_cost()
    with pytest.raises(dw.ModelError, match="utility_slope"):
        dw.load("growth").annotate(utility="c").solve().welfare_cost()
    with pytest.raises(dw.ModelError, match="order 1 only"):
        dw.load("risk_sharing").solve(2).welfare_cost(quadratic_utility=True)
    with pytest.raises(dw.ModelError, match="Choices depend on `v`"):
        dw.load("recursive_utility").solve(1).welfare_cost(quadratic_utility=True)
    with pytest.raises(dw.ModelError, match="no change in consumption"):
        dw.parse(SEPARABLE).calibrate(s=1).solve().welfare_cost()
