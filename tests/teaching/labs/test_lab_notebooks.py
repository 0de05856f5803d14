"""Each lab runs untouched and solved, and its worked solutions agree with the package."""

import re
from functools import cache
from itertools import product
from types import SimpleNamespace

import numpy as np
import pytest
from numpy.testing import assert_allclose
from support.labs import NAMES, LabNotebook, execute
from support.lessons import FOLDER, links

import dsge_widgets as dw

A, B, C, D = NAMES
ENDS = {
    A: {"sigma": (0.002, 0.03), "gamma": (1, 10)},
    B: {"sigma": (0.005, 0.05)},
    C: {"gamma": (3, 15), "psi": (0.8, 2)},
    D: {"n": (2, 7), "sigma": (0.002, 0.02)},
}


@cache
def solved(name):
    """The notebook, its names once it is solved, and what it shows."""
    lab = LabNotebook(name)
    namespace, shown = lab.work(solved=True)
    return lab, SimpleNamespace(**namespace), shown


def verdicts(shown):
    return [each.verdict for each in shown if hasattr(each, "verdict")]


def parameters(model):
    return SimpleNamespace(**model.parameters)


@pytest.mark.parametrize("name", NAMES)
def test_an_untouched_lab_runs_and_waits(name, capsys):
    lab = LabNotebook(name)
    _, shown = lab.work(solved=False)
    assert verdicts(shown) == ["waiting"] * len(lab.stubs)
    assert capsys.readouterr().out.endswith(f"{', '.join(lab.stubs)}.\n")


@pytest.mark.parametrize("name", NAMES)
def test_a_solved_lab_passes_and_draws(name):
    lab, _, shown = solved(name)
    assert verdicts(shown) == ["right"] * len(lab.stubs)
    assert all(each.error is None for each in shown if isinstance(each, dw.views.View))


@pytest.mark.parametrize("name", [A, B, pytest.param(C, marks=pytest.mark.slow), D])
def test_the_last_chart_draws_at_the_ends_of_its_sliders(name):
    _, names, _ = solved(name)
    for corner in product(*ENDS[name].values()):
        names.view.set(dict(zip(ENDS[name], corner)))
        assert names.view.error is None
        assert np.isfinite(names.view.data.to_numpy()).all()


@pytest.mark.parametrize("name", NAMES)
def test_a_lab_is_in_good_order(name):
    lab = LabNotebook(name)
    assert not any(cell.get("outputs") for cell in lab.cells)
    assert re.findall(r"^## Step (\d)", lab.markdown, re.M) == [
        str(n + 1) for n in range(len(lab.stubs))
    ]
    tags = [int(tag) for tag in re.findall(r"\\tag\{(\d+)\}", lab.markdown)]
    assert tags == list(range(1, len(tags) + 1))
    assert {int(n) for n in re.findall(r"quations? \((\d+)\)", lab.markdown)} <= set(tags)
    assert [link for link in links(lab.markdown) if not (FOLDER / link).exists()] == []
    for step, solution in lab.solutions.items():
        signature = lab.cells[lab.stubs[step]].source.partition("\n")[0]
        assert signature in solution
        assert len([line for line in solution.splitlines() if line]) <= 15


@pytest.mark.parametrize("changes", [{}, {"gamma": 12, "rho": 0.5, "delta": 0.1, "sigma": 0.02}])
def test_lab_a_finds_the_packages_derivatives(changes):
    lab, own, _ = solved(A)
    model = own.growth.calibrate(changes)
    matrices = own.expand(parameters(model))
    g_x, h_x = own.first_order(*matrices[:2])
    g_xx, h_xx = own.second_order(*matrices, g_x, h_x)
    g_risk, h_risk = own.risk_terms(*matrices, g_x, g_xx)
    rule = model.solve(order=2).rule("sgu", derivatives=True, sigma=model.parameters["sigma"])
    rule = rule.loc[["k(-1)", "a", "k(-1)^2", "k(-1)*a", "k(-1)*a", "a^2", "σ^2"]]
    assert_allclose([*g_x, *g_xx, g_risk], rule["c"], rtol=1e-8)
    assert_allclose([*h_x[0], *h_xx[0], h_risk[0]], rule["k"], rtol=1e-8)
    table = own.compare(model)
    assert_allclose(table["yours"], table["order 2"], atol=1e-9)
    if not changes:
        lab.says(f"= {g_risk:.2f}$, and capital's entry")
        lab.says(f"is ${h_risk[0]:.3f}$. The household consumes less", g_risk < 0 < h_risk[0])


def test_lab_b_follows_the_packages_paths():
    lab, own, _ = solved(B)
    model = own.growth.calibrate(sigma=0.15)
    solution, rest = model.solve(order=2), model.steady_state["k"]
    table = own.compare(model, seed=1)
    unpruned = solution.simulate(model.draw_shocks(500, 1), scheme="unpruned")["k"] - rest
    kept = table["your unpruned"].dropna()
    assert 100 < len(kept) < 500
    assert_allclose(kept, unpruned[kept.index], rtol=1e-8)
    assert_allclose(table["your pruned"], table["pruned"], atol=1e-10)
    assert_allclose(table["your mean"], solution.ergodic_mean["k"] - rest)

    roots = np.array(own.fixed_points(own.capital_rule(own.growth)))
    assert_allclose(own.growth.solve(order=2).policy({"k": rest + roots})["k"], rest + roots)
    lab.says("the roots are {:.2f} and {:.2f}".format(*roots))
    gone = own.fixed_points(own.capital_rule(model.calibrate(sigma=0.13)))
    lab.says(r"by $\sigma = 0.13$ they have met and gone", np.isnan(gone).all())


@pytest.mark.parametrize("changes", [{}, {"gamma": 4, "psi": 0.7, "phi": 0.995, "beta": 0.996}])
def test_lab_c_at_the_deterministic_steady_state_is_the_lognormal_method(changes):
    _, own, _ = solved(C)
    model = own.economy.calibrate(changes)
    par, solution = parameters(model), model.solve(method="lognormal")
    _, nu = own.campbell_shiller(model.steady_state["pd"])
    shocks = model.draw_shocks(20, 0)
    path = solution.simulate(shocks, scheme="moving_average")
    states = np.array([path["x"], path["s2"] - par.theta])
    prices = solution.conditional_prices(shocks) / 12
    rf_0, rf_s = own.risk_free_rate(nu, par)
    level = own.price_level(model.steady_state["pd"], nu, par)
    assert_allclose(level + own.price_slopes(nu, nu, par) @ states, path["pd"])
    assert_allclose(rf_0 + (1 / par.psi, rf_s) @ states, prices["risk_free_rate"])
    assert_allclose(own.premium(nu, nu, path["s2"], par), prices["risk_premium"])


def test_lab_c_at_its_own_centre_is_close_to_the_truth():
    lab, own, _ = solved(C)
    certain, result = np.exp([own.pd_certain, own.lognormal.ergodic_mean["pd"]]) / 12
    lab.says(f"worth {certain:.0f} years of dividends, and concluded that it is worth {result:.1f}")
    nu_c, pd_bar = own.centres(own.par)
    premium = 12 * own.premium(own.campbell_shiller(pd_bar)[1], nu_c, own.par.theta, own.par)
    lab.says(
        f"worth {np.exp(pd_bar) / 12:.1f} years of dividends, and its premium is {premium:.2%}"
    )
    truth = own.economy.solve(method="global")
    ratio = np.exp(truth.stochastic_steady_state["pd"]) / 12
    true_premium = truth.asset_prices().loc["risk_premium", "stochastic_steady_state"]
    lab.says(f"at the same state, are {ratio:.1f} and {true_premium:.2%}")


def test_lab_d_finds_the_packages_errors_and_its_global_solution():
    lab, own, _ = solved(D)
    k = own.growth.steady_state["k"] + np.linspace(-0.2, 0.2, 5)
    a, grid = np.full(5, 3 * own.par.sigma), {"k": k, "e_a": [3]}
    truth = own.growth.solve(method="global").policy(grid)
    assert_allclose(own.solve(own.growth, 7)(k, a), truth["c"], atol=1e-8)

    local, rule = own.growth.solve(order=2), own.local_rule(own.growth, 2)
    assert_allclose(rule(k, a), local.policy(grid)["c"])
    with_the_rules_capital = {**vars(own), "chosen": local.policy(grid)["k"].to_numpy()}
    source = re.sub("k_next = .*", "k_next = chosen", lab.solutions["euler_errors"])
    execute(source, with_the_rules_capital)
    errors = with_the_rules_capital["euler_errors"](rule, k, a, own.par)
    assert_allclose(errors, local.euler_errors_on_grid(grid), atol=1e-13)

    # With log utility and full depreciation, a fixed saving rate has an error in closed form.
    par = parameters(own.growth.calibrate(gamma=1, delta=1))
    errors = own.euler_errors(lambda k, a: np.log(1 - 0.3) + a + par.alpha * k, k, a, par)
    assert_allclose(errors, 1 - 0.3 / (par.alpha * par.beta))

    nodes, weights = own.normal_nodes(7)
    miss = abs(weights @ np.exp(nodes - 0.5) - 1)
    lab.says("less than one part in ten million", 1e-8 < miss < 1e-7)
