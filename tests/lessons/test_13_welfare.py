"""The claims of lesson 13."""

from functools import cache

import numpy as np
import pytest
from support.lesson_cells import definitions
from support.lessons import Lesson, rises, same

import dsge_widgets as dw

lesson = Lesson("13_welfare")
cells = definitions(lesson)
us, lucas, tallarini, growth = (cells[name] for name in ("us", "lucas", "tallarini", "growth"))
sigma = lucas.parameters["sigma"]
beta, theta = tallarini.parameters["beta"], tallarini.parameters["theta"]


@cache
def truth(model, **values):
    return model.calibrate(values).solve(method="global")


def cost(solution, **options):
    return solution.welfare_cost(**options)["unconditional"]


def shortcut(**values):
    return cost(lucas.calibrate(values).solve(order=1), quadratic_utility=True)


def gap(stiffness):
    return cells["around_the_trend"](lucas, stiffness).iloc[:, -1] / 100


def test_the_volatility_of_us_consumption():
    straight = us - np.polyval(np.polyfit(us.index, us, 1), us.index)
    lesson.says(f"from {int(us.index[0])} to {int(us.index[-1])}")
    lesson.says(f"a standard deviation of {straight.std():.2%}", round(straight.std(), 4) == sigma)
    assert np.abs(gap(9) - straight).max() < 2e-4
    lesson.says(f"lesson 2 leaves {gap(np.log10(1600)).std():.2%}")
    crossings = us.index[1:][np.diff(np.sign(straight)) != 0]
    lesson.says("for years at a time", np.sort(np.diff(crossings))[-3] > 5)
    lesson.says(f"quarterly growth has a standard deviation of {us.diff().std():.2%}")
    lesson.says(
        rf"or ${us.diff().var() / 3 * 1e5:.1f} \times 10^{{-5}}$, and $\beta = {beta}$",
        round(us.diff().var() / 3, 6) == theta,
    )


def test_lucas():
    costs = {gamma: cost(truth(lucas, gamma=gamma)) for gamma in (1, 10, 20)}
    assert same(list(costs.values()), np.expm1(np.array(list(costs)) * sigma**2 / 2), 1e-6)
    lesson.predicts("About 0.05%", f"{costs[1]:.2%}" == "0.05%")
    lesson.says(f"With log utility the cost is {costs[1]:.3%}")
    lesson.says(f"that is {1000 * np.exp(us.iloc[-1]) * costs[1]:.0f} dollars a person")
    lesson.says(rf"Even at $\gamma = 10$ it is {costs[10]:.2%}")
    lesson.says("order 1 finds none", cost(lucas.solve(order=1)) == 0)
    second = cost(lucas.calibrate(gamma=20).solve(order=2))
    lesson.says(f"it gives {second:.2%} for a true {costs[20]:.2%}")


@pytest.mark.parametrize("gamma", [1, 10, 25])
def test_the_random_walk_has_the_closed_form_derived(gamma):
    exact, mu = truth(tallarini, gamma=gamma), tallarini.parameters["mu"]
    v = exact.stochastic_steady_state["v"]
    assert same(v, beta / (1 - beta) * (mu - (gamma - 1) * theta / 2), 1e-7)
    same_log = np.expm1(beta / (1 - beta) * theta / 2 * (gamma - 1))
    assert cost(exact) == pytest.approx(same_log, abs=1e-8)
    second = cost(tallarini.calibrate(gamma=gamma).solve(order=2))
    lesson.says("Order 2 then gets it exactly", second == pytest.approx(same_log, abs=1e-10))
    drawn = cells["closed_forms"](tallarini).loc[gamma]
    smooth = tallarini.calibrate(mu=mu + theta / 2).steady_state["v"]
    assert same(drawn["random walk", "Welfare cost"], 100 * np.expm1(smooth - v), 1e-6)
    assert same(drawn["Lucas", "Welfare cost"], 100 * np.expm1(gamma * sigma**2 / 2))
    bound = exact.asset_prices()["mean"]["sharpe_bound"]
    assert same(drawn["random walk", "Highest Sharpe ratio"], bound, 1e-5)


def test_permanent_shocks_cost_more():
    drawn = cells["closed_forms"](tallarini)
    walk, horizon = drawn["random walk", "Welfare cost"], beta / (1 - beta)
    lesson.predicts("several times as large", 3 < walk[10] / drawn["Lucas", "Welfare cost"][10] < 9)
    months = np.arange(30_000)
    lesson.says(
        f"a forecast {horizon:.0f} months ahead",
        same(np.average(months, weights=beta**months), horizon),
    )
    lesson.says(f"It is {horizon * theta / sigma**2:.1f} times Lucas's variance")
    lesson.says(rf"the cost at $\gamma = 10$ is {walk[10]:.1f}%")
    lesson.says(f"To allow {drawn['random walk', 'Highest Sharpe ratio'][25]:.2f} a year")
    lesson.says(f"The cost is then {walk[25]:.1f}% of consumption")
    lesson.says("about a tenth of consumption", 9 < walk[25] < 11)


def test_the_long_run_leaves_out_the_transition():
    p = growth.parameters
    lesson.says(
        rf"$\alpha = {p['alpha']}$, $\beta = 1/{1 / p['beta']:g}$, $\delta = {p['delta']}$, "
        rf"$\rho = {p['rho']}$ and $\sigma = {p['sigma']}$"
    )
    low, usual, high = (truth(growth, gamma=gamma).welfare_cost() for gamma in (1, 5, 30))
    lesson.predicts("turns into a gain", high["unconditional"] < 0 < usual["unconditional"])
    assert high["conditional"] / usual["conditional"] == pytest.approx(6, rel=0.2)
    lesson.says(
        f"the true conditional cost is {high['conditional']:.2%}, and the unconditional one is "
        f"{high['unconditional']:.2%}"
    )
    steady = growth.steady_state
    extra = (truth(growth, gamma=30).ergodic_mean - steady)["k"]
    lesson.says(f"holds {extra:.0%} more capital on average")
    worth = (1 / p["beta"] - 1) * np.exp(steady["k"] - steady["c"])
    lesson.says(
        f"each 1% of capital is worth {worth:.2f}% of consumption",
        same(worth, growth.solve(order=1).rule()["V"]["k(-1)"]),
    )
    lesson.says(f"even the conditional cost is {low['conditional']:.3%}")
    lesson.says(f"productivity itself by {np.expm1(p['sigma'] ** 2 / (1 - p['rho'] ** 2) / 2):.3%}")


def test_mean_utility_has_the_three_terms_derived():
    first, second = (growth.calibrate(gamma=30).solve(order) for order in (1, 2))
    rule = second.rule("sgu", derivatives=True)["V"]
    constant = second.rule()["V"]["σ^2"]
    # The states are yesterday's capital and today's productivity.
    covariance = first.covariance()
    ka = growth.parameters["rho"] * covariance["k"]["a"]
    k, kk, cross, aa = rule.iloc[[1, 3, 4, 5]]
    spread = (kk * covariance["k"]["k"] + 2 * cross * ka + aa * covariance["a"]["a"]) / 2
    mean = second.ergodic_mean - second.steady_state
    lesson.says("a loss, takes back only part of that", 0 < -spread < k * mean["k"])
    assert same(mean["V"], constant + k * mean["k"] + spread, 1e-7)
    assert same(second.welfare_cost()["conditional"], (1 - 29 * constant) ** (1 / 29) - 1)


def test_the_shortcut_reverses_the_ranking():
    drawn = cells["cost_of_risk"](lucas.calibrate(gamma=0.5))
    true, second, short = (drawn[name] for name in drawn)
    lesson.predicts("does harm", rises(short) and rises(-true))
    lesson.says(
        f"cuts the cost from {true[0]:.3f}% to {true[1]:.3f}%, and order 2 agrees",
        same(true, second, 1e-3),
    )
    lesson.says(f"rise from {short[0]:.3f}% to {short[1]:.3f}%")
    variance = 100 * (1 - drawn.index + drawn.index**2 / 2) * sigma**2
    assert same(short, (0.5 - 1) * variance / 2, 1e-3)
    assert same(true, 0.5 * variance / 2, 1e-3)
    lesson.says(
        "it finds no gain from sharing", same(shortcut(gamma=1), shortcut(gamma=1, theta=1))
    )
    gain = cost(truth(lucas, gamma=2)) - cost(truth(lucas, gamma=2, theta=1))
    found = shortcut(gamma=2) - shortcut(gamma=2, theta=1)
    lesson.says("half of the true one", same(found, gain / 2, 5e-3))


def test_exercise_1():
    gamma = 2 * np.log(1.01) / sigma**2
    assert same(cost(truth(lucas, gamma=gamma)), 0.01, 1e-6)
    sure = np.mean(np.array([0.9, 1.1]) ** (1 - gamma)) ** (1 / (1 - gamma))
    lesson.says("give up almost 7%", 0.065 < 1 - sure < 0.07)


def test_exercise_2():
    fading = dw.parse(f"""
        var V W c; varexo e; parameters beta gamma rho;
        beta = {beta}; gamma = 10; rho = 0.98;
        model;
        V = (1 - beta)*c + beta*W;
        1 = exp((1 - gamma)*(V(+1) - W));
        c = rho*c(-1) + e;
        end;
        shocks; var e = {theta}; end;
    """).annotate(utility="V", utility_slope="1")
    found = np.log1p(fading.solve(order=2).welfare_cost()["conditional"])
    assert same(found, 9 * beta * (1 - beta) * theta / (2 * (1 - beta * 0.98) ** 2))
    lesson.says("almost three years", 33 < np.log(0.5) / np.log(0.98) < 36)
    lesson.says("less than a hundredth", found < np.log1p(cost(truth(tallarini, gamma=10))) / 100)


def test_exercises_3_and_5():
    autarky, *between, sharing = (
        cost(truth(lucas, gamma=0.5, theta=share)) for share in (0, 0.285, 0.295, 1)
    )
    lesson.says("**Answer: 0.29**", between[0] > (autarky + sharing) / 2 > between[1])
    lesson.says(f"**Answer: {100 * (autarky - sharing):.3g}**")


def test_exercise_4():
    model = dw.parse(f"""
        var V C; varexo e; parameters beta sigma;
        beta = 0.95; sigma = {sigma};
        model; V = log(C) + beta*V(+1); C = 1 + sigma*e; end;
        initval; C = 1; end;
        shocks; var e = 1; end;
    """)
    wrong, right = (
        cost(model.annotate(utility="V", utility_slope=slope).solve(order=2))
        for slope in ("1", "1/(1 - beta)")
    )
    assert same(right, np.expm1(sigma**2 / 2))
    lesson.says("about twenty times as much", round(wrong / right) == 20)
