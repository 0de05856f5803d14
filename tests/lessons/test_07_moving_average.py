"""The claims of lesson 7."""

import numpy as np
from support.lessons import Lesson, same

import dsge_widgets as dw

lesson = Lesson("07_moving_average")
growth = dw.load("growth")
second = growth.solve(2)


def parts(size=1, **values):
    table = growth.calibrate(values).solve(3).irf_parts("e_a", 200, size)
    return 100 * table.xs("k", axis=1, level=1)


def cross(gap, size=5, order=2):
    table = growth.solve(order).sequence_response([(0, "e_a", 5), (gap, "e_a", size)], 160)
    return 100 * table["cross", "k"]


def test_the_parts_of_a_response():
    one, averse = parts(), parts(gamma=50)
    lesson.predicts("The first-order and risk parts", same(parts(2), one * [2, 4, 8, 2]))
    lesson.says("by 2, 4, 8 and 2", list(one)[-1] == "risk")
    first, square, cube, risk = abs(one).max()
    lesson.says(f"peaks at {first:.2f}%, the second-order part at {square:.5f}%")
    lesson.says("about a thousandth of that", 800 < square / cube < 1200)
    lesson.says("The risk part is negative", max(one["risk"].max(), averse["risk"].max()) < 0)
    peaks = abs(averse).max()
    lesson.says(
        rf"it is {risk / first:.2%} of the first-order peak when $\gamma = 5$, "
        f"and {peaks['risk'] / peaks['first order']:.0%} of it"
    )


def test_asymmetry():
    def paths(order):
        return [100 * growth.solve(order).irf("e_a", 200, size)["k"] for size in (5, -5)]

    boom, slump = paths(3)
    lesson.predicts("exactly the same", same(sum(paths(2)), boom + slump))
    lesson.says("twice the second-order part", same(boom + slump, 2 * parts(5)["second order"]))
    lesson.says("The sum is positive", (boom + slump).min() > 0)
    lesson.says(f"by {boom.max():.2f}% at its peak, and the slump lowers it by {-slump.min():.2f}%")


def test_the_second_order_kernel():
    kernel = second.kernel("k", "e_a", "e_a", lags=80).to_numpy()
    lesson.predicts("negative", kernel.diagonal(40).max() < 0 < kernel.diagonal().min())
    lesson.says("The map is symmetric", same(kernel, kernel.T))
    lesson.says("they reinforce each other", kernel.diagonal(2).min() > 0)


def test_history():
    lesson.says("At order 1 responses add up", same(cross(10, order=1), 0))
    kernel = 100 * second.kernel("k", "e_a", "e_a", lags=160).to_numpy()
    lesson.says("a cut through the map", same(cross(40)[40:], 25 * kernel.diagonal(40)))
    lesson.predicts("smaller than that of the first", cross(40)[40:].max() < 0)
    lesson.says(f"positive and peaks at {cross(0).max():.3f}%", cross(0).min() > 0)
    lesson.says(f"it is negative and reaches {cross(40).min():.3f}%")
    lesson.says("and it changes sign", same(cross(40, -5), -cross(40)))


def test_the_cross_kernel():
    model = dw.load("labour_volatility")
    rho, tau, solution = model.parameters["rho_s"], model.parameters["tau"], model.solve(2)
    lesson.says(rf"$\rho_s = {rho}$ and shock size $\tau = {tau}$")
    kernel = solution.kernel("k", "e_z", "e_s").to_numpy()
    lesson.predicts("if the volatility shock came later", same(np.tril(kernel, -1), 0))
    i, j = np.indices(kernel.shape)
    formula = np.triu(tau * rho ** (j - i) * solution.kernel("k", "e_z").to_numpy()[i])
    lesson.says(r"y_{ji} = \tau\,\rho_s^{\,j-i}\; y_i", same(kernel, formula))


def test_the_exercises_quote_the_model():
    lesson.says(f"capital peaks at {parts()['second order'].max():.6f}%")
    brock = dw.load("brock_mirman").in_logs()
    b = brock.solve(1).kernel("K", "e_z") / brock.parameters["sigma"]
    lesson.says(f"$b_1 = {b[1]:.2f}$ and $b_2 = {b[2]:.3f}$")
    lesson.says("no history dependence in logs", same(brock.solve(2).kernel("K", "e_z", "e_z"), 0))
