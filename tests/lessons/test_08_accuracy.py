"""The claims of lesson 8."""

import numpy as np
from support.lessons import Lesson, row, same, shift

import dsge_widgets as dw

lesson = Lesson("08_accuracy")
benchmark, growth = dw.load("labour_volatility").calibrate(tau=0), dw.load("growth")


def digits(model, order, size):
    return np.log10(abs(model.solve(order).euler_errors(model.shocks[0], [size]).iloc[0, 0]))


def test_each_order_gains_digits():
    small, large = ([digits(benchmark, order, size) for order in (1, 2, 3)] for size in (3, 10))
    lesson.says(f"| Shock of 3 standard deviations | {row(small, '.1f')} |")
    lesson.says(f"| Shock of 10 standard deviations | {row(large, '.1f')} |")
    lesson.says("is smaller for the larger shock", np.ptp(large) < np.ptp(small))
    floor = digits(benchmark, 1, 0)
    lesson.predicts("not zero", floor > -6 and digits(benchmark.scale_shocks(1e-3), 1, 0) < -11)
    lesson.says(f"a floor at {floor:.1f}")


def test_logs_against_levels():
    levels, logs = digits(benchmark.in_levels("c", "k"), 3, 10), digits(benchmark, 3, 10)
    lesson.says(f"an error of {levels:.1f} in levels and {logs:.1f} in logs")
    lesson.says("nearly two digits", 1.7 < levels - logs < 2)
    better = all(digits(growth.in_levels(), n, 3) < digits(growth, n, 3) for n in (2, 3))
    lesson.says("levels do better at orders 2 and 3", better)
    lesson.predicts("tens of times smaller than in levels", 20 < 10 ** (levels - logs) < 100)


def test_errors_along_the_response():
    first, third = (np.log10(benchmark.solve(n).euler_error_summary("e_z", 40)) for n in (1, 3))
    lesson.says("At order 1 the impact is the worst moment", first["maximum"].idxmax() == 0)
    worst = third["maximum"]
    lesson.predicts("a few quarters after the shock", worst.idxmax() == 3)
    lesson.says(f"from {worst[0]:.1f} on impact to {worst[3]:.1f} three quarters later")
    average = third["average"].max()
    lesson.says("stays below −10, more than two digits better", average < min(-10, worst[3] - 2))


def test_a_small_euler_error_hides_a_larger_mistake():
    grid = {"k": growth.steady_state["k"] + np.linspace(-0.2, 0.2, 5)}
    truth = growth.solve(method="global")
    lesson.says("below $10^{-8}$", abs(truth.euler_errors_on_grid(grid)).max() < 1e-8)
    first, second = (
        (growth.solve(n).policy(grid) - truth.policy(grid))["c"].to_numpy() for n in (1, 2)
    )
    euler = growth.solve(1).euler_errors_on_grid(grid).iloc[2]
    lesson.says(f"has an Euler error of {euler:.4%}")
    lesson.predicts("about 40 times as much", 38 < first[2] / euler < 42)
    lesson.says(f"puts consumption {first[2]:.3%} too high")
    constant = growth.solve(2).rule()["c"]["σ^2"]
    lesson.says("That is the missing risk constant", same(first[2], -constant, 1e-3))
    lesson.says("Order 2 removes almost all", abs(second).max() < 0.02 * first.max())


def test_large_risk_defeats_the_expansion():
    def capital(model):
        solutions = [model.solve(method="global"), *map(model.solve, (2, 3, 4, 5))]
        return [shift(solution, "k") for solution in solutions]

    truth, two, _, four, _ = capital(growth.calibrate(gamma=20))
    lesson.says(
        r"At the usual $\sigma = 0.00712$, order 2 is within 4% of the truth and order 4 within "
        "0.3%",
        same(two, truth, 0.04) and same(four, truth, 0.003),
    )
    model = growth.calibrate(gamma=20, sigma=0.03)
    truth, two, three, four, five = capital(model)
    lesson.says("At σ = 0.03, order 2 puts", same([two, four], [three, five]))
    lesson.says(
        rf"At $\sigma = 0.03$ the truth is {truth:.0f}, order 2 gives {two:.0f} "
        f"and order 4 gives {four:.0f}"
    )
    lesson.predicts("is too low, by almost as much", 0.8 < (truth - four) / (two - truth) < 1)
    grid = {"k": model.steady_state["k"] + np.array([0, truth / 100])}
    error, at_rest = model.solve(4).euler_errors_on_grid(grid)
    lesson.says("it is tens of times larger", 20 < abs(at_rest / error) < 100)
    lesson.says(f"fourth-order rule is {np.log10(abs(error)):.1f}")
