"""The claims of lesson 8."""

import math
from functools import cache

import numpy as np
import pytest
from numpy.polynomial import chebyshev, hermite_e
from scipy import optimize
from support.growth_rule import derivatives
from support.lessons import Lesson, rises, row, same, shift

import dsge_widgets as dw

lesson = Lesson("08_accuracy")
hours, growth = dw.load("labour_volatility").calibrate(tau=0), dw.load("growth")
alpha, beta, delta, gamma, rho, sigma = (
    growth.parameters[name] for name in ("alpha", "beta", "delta", "gamma", "rho", "sigma")
)
steady = growth.steady_state


def digits(model, order, size):
    return np.log10(abs(model.solve(order).euler_errors(model.shocks[0], [size]).iloc[0, 0]))


@cache
def quadrature(n):
    """Equations (6) and (8)."""
    shock = np.polynomial.Polynomial([0, 1])
    before, hermite = shock**0, shock
    for j in range(1, n):
        before, hermite = hermite, shock * hermite - j * before
    nodes = hermite.roots()
    return nodes, math.factorial(n) / (n * before(nodes)) ** 2


def euler_error(g, h, k, a):
    """The recipe of section 1, for rules in logs."""
    chosen, expected = h(k, a), 0
    for node, probability in zip(*quadrature(9)):
        later = rho * a + sigma * node
        gross = alpha * np.exp(later + (alpha - 1) * chosen) + 1 - delta
        expected += probability * np.exp(-gamma * g(chosen, later)) * gross
    return 1 - (beta * expected) ** (-1 / gamma) / np.exp(g(k, a))


def linear_rule(variable):
    slopes = derivatives(variable)
    return lambda k, a: steady[variable] + slopes.k * (k - steady["k"]) + slopes.a * a


def collocation(n):
    """The steps of section 4: the rule for consumption, and its worst Euler error in the box."""

    def box(points):
        k, a = np.meshgrid(steady["k"] + 0.3 * points, 0.1 * points)
        return k.ravel(), a.ravel()

    def basis(k, a):
        return chebyshev.chebvander2d((k - steady["k"]) / 0.3, a / 0.1, [n - 1, n - 1])

    def errors(coefficients, k, a):
        def g(k, a):
            return basis(k, a) @ coefficients

        def h(k, a):
            return np.log(np.exp(a + alpha * k) + (1 - delta) * np.exp(k) - np.exp(g(k, a)))

        return euler_error(g, h, k, a)

    states = box(np.cos((2 * np.arange(1, n + 1) - 1) * np.pi / (2 * n)))
    found = np.linalg.solve(basis(*states), linear_rule("c")(*states))
    for _ in range(5):
        slopes = optimize.approx_fprime(found, errors, 1e-7, *states)
        found -= np.linalg.solve(slopes, errors(found, *states))
    return lambda k, a: basis(k, a) @ found, abs(errors(found, *box(np.linspace(-1, 1, 41)))).max()


@cache
def averse(size):
    return growth.calibrate(gamma=20, sigma=size)


def precaution(size):
    """At orders 2, 4, 6 and 8, and in truth."""
    solutions = [*map(averse(size).solve, (2, 4, 6, 8)), averse(size).solve(method="global")]
    return np.array([shift(solution, "k") for solution in solutions])


def test_the_models_are_as_stated():
    lesson.says(rf"$\beta = 1/{1 / beta:g}$ and risk aversion $\gamma = {gamma:g}$")
    lesson.says(rf"$\alpha = {alpha}$, $\delta = {delta}$, $\rho = {rho}$, $\sigma = {sigma}$")
    p = hours.parameters
    lesson.says(
        rf"$\alpha = {p['alpha']}$, $\beta = {p['beta']}$, $\delta = {p['delta']}$, "
        rf"$\gamma = {p['gamma']:g}$, $\theta = {p['theta']}$, $\rho = {p['rho']}$ and "
        rf"$\sigma = {np.exp(p['sbar']):g}$"
    )


def test_quadrature():
    three = [[-np.sqrt(3), 0, np.sqrt(3)], [1 / 6, 2 / 3, 1 / 6]]
    lesson.says(r"$\varepsilon_3 = \sqrt3$ and ${\Pr}_3 = \tfrac16$", same(quadrature(3), three))
    nodes, weights = hermite_e.hermegauss(7)
    lesson.says("divide by their sum", same(quadrature(7), [nodes, weights / weights.sum()]))
    lesson.says("multiplied by", same(np.sqrt(2) * np.polynomial.hermite.hermgauss(7)[0], nodes))
    means = np.array([np.exp(x) @ weights for x, weights in map(quadrature, (2, 3, 5, 9))])
    lesson.says(f"relative error | {row(np.log10(abs(means / np.exp(0.5) - 1)), '.1f')} |")


def test_the_recipe_gives_the_errors_of_the_solver():
    k = steady["k"] + np.linspace(-0.2, 0.2, 5)
    by_hand = euler_error(linear_rule("c"), linear_rule("k"), k, 3 * sigma)
    assert same(by_hand, growth.solve(1).euler_errors_on_grid({"k": k, "e_a": [3]}))


def test_each_order_gains_digits():
    small, large = ([digits(hours, order, size) for order in (1, 2, 3)] for size in (3, 10))
    lesson.says(f"| Shock of 3 standard deviations | {row(small, '.1f')} |")
    lesson.says(f"| Shock of 10 standard deviations | {row(large, '.1f')} |")
    lesson.says("is smaller for the larger shock", np.ptp(large) < np.ptp(small))
    calm = digits(hours, 1, 0)
    lesson.predicts("not zero", calm > -6 and digits(hours.scale_shocks(1e-3), 1, 0) < -11)
    lesson.says(f"an error of {calm:.1f} even with no shock")


def test_logs_against_levels():
    levels, logs = digits(hours.in_levels("c", "k"), 3, 10), digits(hours, 3, 10)
    lesson.says(f"an Euler error of {levels:.1f} in levels and {logs:.1f} in logs")
    lesson.predicts("tens of times smaller than in levels", 20 < 10 ** (levels - logs) < 100)

    def billionths(model, size):
        """Rows for logs and levels; columns for the Euler error and the true one."""
        grid = {model.shocks[0]: [size]}
        truth = model.solve(method="global", tolerance=1e-12).policy(grid)["c"].item()
        logs, levels = model.solve(3), model.in_levels("c", "k").solve(3)
        errors = [
            [logs.euler_errors_on_grid(grid).item(), logs.policy(grid)["c"].item() - truth],
            [
                levels.euler_errors_on_grid(grid).item(),
                np.log(levels.policy(grid)["c"].item()) - truth,
            ],
        ]
        return 1e9 * np.abs(errors)

    logs, levels = billionths(hours, 10)
    lesson.says(f"is {levels[1] / logs[1]:.0f} times smaller in logs")
    for size in (3, 10):
        logs, levels = billionths(growth, size)
        lesson.says(f"s.d., logs | {logs[0]:.2g} | {logs[1]:.0f} |")
        lesson.says(f"s.d., levels | {levels[0]:.2g} | {levels[1]:.0f} |")
        assert list(levels < logs) == [size == 3, size == 10]


def test_the_hump_in_the_errors_comes_from_pruning():
    solution = hours.solve(3)
    lesson.says(f"capital peaks after {solution.irf('e_z', 60, 10)['k'].idxmax()} quarters")
    first, third = (np.log10(hours.solve(n).euler_error_summary("e_z", 40)) for n in (1, 3))
    lesson.says("At order 1 the impact is the worst moment", first["maximum"].idxmax() == 0)
    lesson.predicts("a few quarters after the shock", third["maximum"].idxmax() == 3)

    def unpruned(size, calm=600):
        shocks = np.zeros((calm + 26, 2))
        shocks[calm, 0] = size
        path = solution.simulate(shocks, scheme="unpruned")
        for t in range(calm, len(shocks)):
            grid = {"k": [path["k"][t - 1]], "z": [path["z"][t - 1]], "e_z": [shocks[t, 0]]}
            yield solution.euler_errors_on_grid(grid).item()

    pruned = np.log10(abs(solution.euler_errors("e_z", [-10, 10], 26)).max(axis=1).to_numpy())
    plain = np.log10(np.abs([list(unpruned(size)) for size in (-10, 10)]).max(axis=0))
    lesson.says(f"| Order 3, pruned | {row(pruned[[0, 3, 25]], '.1f')} |")
    lesson.says(f"| Order 3, unpruned | {row(plain[[0, 3, 25]], '.1f')} |", plain.argmax() == 0)
    average = third["average"].max()
    lesson.says("stays below −10, more than two digits better", average < min(-10, pruned[3] - 2))


def test_collocation_finds_the_global_solution():
    rules, worst = zip(*map(collocation, range(2, 7)))
    lesson.says("within 0.3 of its steady state, and $a$ within 0.1 of zero")
    lesson.says(f"worst Euler error | {row(np.log10(worst), '.1f')} |")
    k = steady["k"] + np.linspace(-0.2, 0.2, 5)
    truth = growth.solve(method="global")
    assert np.allclose(rules[-1](k, 0 * k), truth.policy({"k": k})["c"], rtol=0, atol=1e-7)
    lesson.says("below $10^{-8}$", abs(truth.euler_errors_on_grid({"k": k})).max() < 1e-8)


def test_a_small_euler_error_hides_a_larger_mistake():
    grid = {"k": steady["k"] + np.linspace(-0.2, 0.2, 5)}
    truth = growth.solve(method="global").policy(grid)
    first, second = ((growth.solve(n).policy(grid) - truth)["c"].to_numpy() for n in (1, 2))
    euler = growth.solve(1).euler_errors_on_grid(grid).iloc[2]
    lesson.says(f"has an Euler error of {euler:.4%}")
    lesson.predicts("about 40 times as much", 38 < first[2] / euler < 42)
    lesson.says(f"puts consumption {first[2]:.3%} too high")
    g = derivatives("c")
    lesson.says("That is the missing risk constant", same(first[2], -g.ss * sigma**2 / 2, 1e-3))
    lesson.says("Order 2 removes almost all", abs(second).max() < 0.02 * first.max())

    ratio, eta = np.exp(steady["c"] - steady["k"]), 1 - beta * (1 - delta)
    factor = ratio * (g.k + eta * (1 - alpha) / gamma)
    lesson.says(
        rf"\bar K = {ratio:.4f}$, $g_k = {g.k:.3f}$ and $\eta = {eta:.4f}$, this makes $\Delta$ "
        f"about {1 / factor:.0f} times"
    )
    c, k, extra = linear_rule("c"), linear_rule("k"), 1e-5
    greedy = euler_error(
        lambda *state: c(*state) + extra, lambda *state: k(*state) - ratio * extra, steady["k"], 0
    )
    assert same((greedy - euler) / extra, factor, 1e-3)


def test_large_risk_defeats_the_expansion():
    two, four, *_, truth = precaution(sigma)
    lesson.says(
        r"At the usual $\sigma = 0.00712$, order 2 is within 4% of the truth and order 4 within "
        "0.3%",
        same(two, truth, 0.04) and same(four, truth, 0.003),
    )
    two, four, *_, truth = precaution(0.03)
    odd = [shift(averse(0.03).solve(order), "k") for order in (3, 5)]
    lesson.says("At σ = 0.03, order 2 puts", same([two, four], odd))
    lesson.says(
        rf"At $\sigma = 0.03$ the truth is {truth:.0f}, order 2 gives {two:.0f} "
        f"and order 4 gives {four:.0f}"
    )
    lesson.predicts("is too low, by almost as much", 0.8 < (truth - four) / (two - truth) < 1)
    grid = {"k": steady["k"] + np.array([0, truth / 100])}
    error, at_rest = averse(0.03).solve(4).euler_errors_on_grid(grid)
    lesson.says("it is tens of times larger", 20 < abs(at_rest / error) < 100)
    lesson.says(f"fourth-order rule is {np.log10(abs(error)):.1f}")


def test_the_error_against_the_order():
    def accuracy(size, order):
        return averse(size).solve(order).accuracy().loc["k"]

    lesson.says(r"We stay with $\gamma = 20$ and $\sigma = 0.03$")
    lesson.says(
        rf"| $\sigma = 0.00712$ | {row(precaution(sigma), '.3f')} | "
        rf"| $\sigma = 0.02$ | {row(precaution(0.02), '.1f')} | "
        rf"| $\sigma = 0.03$ | {row(precaution(0.03), '.1f')} |"
    )
    errors = [accuracy(0.03, order)["error"] for order in (4, 6, 8)]
    lesson.predicts("a half", same(errors, 0.5, 0.1))
    lesson.says(r"At $\sigma = 0.03$ the staircase is flat", np.ptp(errors) < 0.02)
    *orders, truth = precaution(0.01)
    steps = np.diff(np.log10(abs(orders - truth)))
    lesson.says("falls by a steady factor", same(steps, steps.mean(), 0.1))
    third = accuracy(0.02, 3)
    lesson.says(
        rf"At $\sigma = 0.02$, order 3 has the responses of capital right to "
        f"{third['response_error']:.0%}, and misses the effect of risk by {third['error']:.0%}"
    )
    low, high = (
        [accuracy(size, order)["reliable"] for size in sizes]
        for order, sizes in ((2, (0.0115, 0.012)), (4, (0.019, 0.02)))
    )
    lesson.says("from 0.012 to 0.019 will do", low == high == [True, False])


@pytest.mark.filterwarnings("ignore::dsge_widgets.ModelWarning")
def test_a_model_with_no_solution():
    tree = dw.load("burnside").calibrate(rho=0, gamma=10)
    p = tree.parameters
    lesson.says(rf"Take $\beta = {p['beta']}$, $\mu = {p['mu']}$ and $\gamma = 10$")
    calm, risk = p["beta"] * np.exp(-9 * p["mu"]), 9**2 / 2
    lesson.says(
        rf"$G = {calm:.3f}$ and the ratio is {tree.steady_state['y']:.2f}. "
        rf"With $\sigma = 0.08$, $G = {calm * np.exp(risk * 0.08**2):.3f}$"
    )
    limit = np.sqrt(-np.log(calm) / risk)
    inside, outside = (tree.calibrate(sigma=limit * factor) for factor in (0.99, 1.01))
    lesson.says(rf"$\sigma \lt {limit:.4f}$", outside.no_solution and not inside.no_solution)
    value = calm * np.exp(risk * (0.99 * limit) ** 2)
    exact = inside.solve(method="exact").stochastic_steady_state["y"]
    lesson.says("The sum is $G/(1-G)$", same(exact, value / (1 - value), 1e-6))
    beyond = tree.calibrate(sigma=0.08)
    two, four, six, eight = orders = [
        beyond.solve(order).stochastic_steady_state["y"] for order in (2, 4, 6, 8)
    ]
    assert same(two, calm / (1 - calm) + calm / (1 - calm) ** 2 * risk * 0.08**2)
    lesson.says("with σ = 0.08, to a second-order solver", beyond.no_solution)
    lesson.predicts("a ratio of about ten", round(two) == 10)
    lesson.says(rf"at $\sigma = 0.08$ it gives a respectable {two:.2f}")
    lesson.says(f"give {four:.1f}, {six:.1f} and {eight:.1f}", rises(np.diff(orders)))


def test_the_faulty_file_fails_the_euler_equation_at_every_order():
    faulty = dw.parse(
        growth.text.replace("exp(a(+1) + (alpha - 1)*k)", "exp(a(+1) + alpha*k - k(+1))")
    )
    lesson.says("the steady state is the same", same(faulty.steady_state, steady))

    def error(order):
        def rule(variable):
            def at(k, a):
                return solution.policy({"k": [k], "e_a": [a / sigma]})[variable].item()

            return at

        solution = faulty.solve(order)
        return np.log10(abs(euler_error(rule("c"), rule("k"), steady["k"], 3 * sigma)))

    errors = [error(order) for order in (2, 3, 4)]
    lesson.says(f"stay near {errors[0]:.0f} at orders 2, 3 and 4", np.ptp(errors) < 0.05)
    lesson.says("`accuracy()` calls", faulty.solve(2).accuracy().loc["k", "reliable"])


def test_long_run_risk_is_reliable_for_one_price_only():
    reliable = dw.load("long_run_risk").solve(2).accuracy()["reliable"]
    lesson.says("the risk-free rate is reliable", reliable["risk_free_rate"] and not reliable["pd"])
