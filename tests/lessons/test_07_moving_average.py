"""The claims of lesson 7."""

import numpy as np
from support.growth_rule import derivatives
from support.lessons import Lesson, row, same

import dsge_widgets as dw

lesson = Lesson("07_moving_average")
growth, volatile = dw.load("growth"), dw.load("labour_volatility")
second, h = growth.solve(2), derivatives()
rho, sigma = growth.parameters["rho"], growth.parameters["sigma"]


def parts(size=1, **values):
    table = growth.calibrate(values).solve(3).irf_parts("e_a", 200, size)
    return 100 * table.xs("k", axis=1, level=1)


def cross(gap, size=-5, solution=second):
    table = solution.sequence_response([(0, "e_a", 5), (gap, "e_a", size)], 160)
    return 100 * table["cross", "k"]


def test_the_models_are_as_stated():
    p = growth.parameters
    lesson.says(rf"$\beta = 1/{1 / p['beta']:g}$ and risk aversion $\gamma = {p['gamma']:g}$")
    lesson.says(
        rf"$\alpha = {p['alpha']}$, $\delta = {p['delta']}$, $\rho = {rho}$ and $\sigma = {sigma}$"
    )
    p = volatile.parameters
    lesson.says(
        rf"$\bar s = {np.exp(p['sbar']):g}$, its persistence $\rho_s = {p['rho_s']}$, and the size "
        rf"of its shocks $\tau = {p['tau']}$"
    )


def test_the_recursions_give_the_kernels_of_the_solver():
    lags, solution = 30, growth.solve(3)
    # The extra last entry is the lag -1, and stays zero.
    first, risk, square = np.zeros(lags + 1), np.zeros(lags + 1), np.zeros((lags + 1, lags + 1))
    rest = h.ss / (1 - h.k)
    for i in range(lags):
        first[i] = h.k * first[i - 1] + h.a * rho**i
        slopes = (h.kss + h.kk * rest) * first[i - 1] + (h.ass + h.ka * rest) * rho**i
        risk[i] = h.k * risk[i - 1] + slopes
    for i, j in np.ndindex(lags, lags):
        square[i, j] = (
            h.k * square[i - 1, j - 1]
            + h.kk * first[i - 1] * first[j - 1]
            + h.ka * (first[i - 1] * rho**j + first[j - 1] * rho**i)
            + h.aa * rho ** (i + j)
        )
    n = np.arange(1, lags + 1)
    assert same(first[:-1], h.a * (h.k**n - rho**n) / (h.k - rho))
    assert same(first[:-1], solution.kernel("k", "e_a", lags=lags) / sigma)
    assert same(square[:-1, :-1], solution.kernel("k", "e_a", "e_a", lags=lags) / sigma**2)
    assert same(risk[:-1], solution.risk_kernel("k", "e_a", lags) / sigma**3)
    by_hand = h.k * h.aa + h.kk * h.a**2 + 2 * h.ka * h.a * rho + h.aa * rho**2
    lesson.says("hk*haa + hkk*ha^2 + 2*hka*ha*rho + haa*rho^2", same(square[1, 1], by_hand))


def test_the_parts_of_a_response():
    one, averse = parts(), parts(gamma=50)
    lesson.predicts("The first-order and risk parts", same(parts(2), one * [2, 4, 8, 2]))
    lesson.says("by 2, 4, 8 and 2", list(one)[-1] == "risk")
    first, square, cube, _ = abs(one).max()
    lesson.says(f"peaks at {first:.2f}%, the second-order part at {square:.5f}%")
    lesson.says("about a thousandth of that", 800 < square / cube < 1200)
    lesson.says("The risk part is negative", max(one["risk"].max(), averse["risk"].max()) < 0)

    def peaks(model):
        solutions = model.solve(1), model.solve(3), model.solve(method="global")
        return [100 * solution.irf("e_a", 200)["k"].max() for solution in solutions]

    usual, high = peaks(growth), peaks(growth.calibrate(gamma=50))
    lesson.says(rf"| $\gamma = 5$ | {row(usual, '.4f')} | | $\gamma = 50$ | {row(high, '.4f')} |")
    lesson.says("in the right direction, and overshoots", high[1] < high[2] < high[0])


def test_asymmetry():
    def paths(solution):
        return [100 * solution.irf("e_a", 200, size)["k"] for size in (5, -5)]

    total = sum(paths(second))
    lesson.predicts("exactly the same", same(total, sum(paths(growth.solve(3)))))
    lesson.says("twice the second-order part", same(total, 2 * parts(5)["second order"]))
    boom, slump = paths(growth.solve(method="global"))
    lesson.says(
        "all but covers the true curve", abs(boom + slump - total).max() < total.max() / 100
    )
    lesson.says("the sum is positive", (boom + slump).min() > 0)
    lesson.says(f"by {boom.max():.2f}% at its peak, and the slump lowers it by {-slump.min():.2f}%")


def test_the_second_order_kernel():
    kernel = second.kernel("k", "e_a", "e_a", lags=80).to_numpy()
    lesson.predicts("negative", kernel.diagonal(40).max() < 0 < kernel.diagonal().min())
    lesson.says(f"$h_{{aa}} = {h.aa:.4f}$")
    lesson.says(f"$h_{{ka}} = {h.ka:.4f}$")
    lesson.says("at the slower rate $h_k$", h.k > rho)
    lesson.says("cancel between 20 and 21 quarters", kernel[0, 20] > 0 > kernel[0, 21])


def test_history():
    lesson.says("At order 1 responses add up", same(cross(10, solution=growth.solve(1)), 0))
    kernel = 100 * second.kernel("k", "e_a", "e_a", lags=160).to_numpy()
    lesson.says("a cut through the map", same(cross(40)[40:], -25 * kernel.diagonal(40)))
    lesson.predicts("shallower", cross(40)[40:].min() > 0)
    for solution in (second, growth.solve(method="global")):
        together, apart = cross(0, solution=solution), cross(40, solution=solution)
        lesson.says(f"positive, and peaks at {apart.max():.3f}%")
        lesson.says(f"the cross term reaches {together.min():.3f}%", together.max() < 0)
    lesson.says("the cross term changes sign", same(cross(40, 5), -cross(40)))


def test_the_cross_kernel():
    def kernels(model):
        solution = model.solve(2)
        return solution.kernel("k", "e_z").to_numpy(), solution.kernel("k", "e_z", "e_s").to_numpy()

    rho_s, tau = volatile.parameters["rho_s"], volatile.parameters["tau"]
    first, kernel = kernels(volatile)
    lesson.predicts("if the volatility shock came later", same(np.tril(kernel, -1), 0))
    i, j = np.indices(kernel.shape)
    formula = np.triu(first[i] * tau * rho_s ** (j - i))
    lesson.says(r"\bar s\,\chi_i\;\tau\rho_s^{\,j-i}", same(kernel, formula))
    _, lagged = kernels(dw.parse(volatile.text.replace("exp(s)*e_z", "exp(s(-1))*e_z")))
    lesson.says(r"\tau\rho_s^{\,j-i-1}$ for $j \gt i$", same(lagged, np.triu(formula / rho_s, 1)))


def test_the_interaction():
    shares = volatile.solve(2).variance_decomposition()
    moving, fixed = (m.solve(2).covariance() for m in (volatile, volatile.calibrate(tau=0)))
    lesson.says("removes nearly a tenth", 0.09 < 1 - (fixed / moving).loc["k", "k"] < 0.1)
    lesson.predicts("zero", shares.loc["k", "e_s"] < 1e-12)
    lesson.says("almost the same shares", same(shares.loc["k"], shares.loc["z"], 1e-3))
    early = volatile.solve(2).variance_decomposition(4).loc["k", "interaction"]
    lesson.says("the interaction is smaller", early < shares.loc["k", "interaction"] / 2)
    own = volatile.solve(3).variance_decomposition().loc["k", "e_s"]
    lesson.says(f"but it is only {own:.3f}%")


def test_the_interaction_against_its_true_size():
    def cells(tau):
        model = volatile.calibrate(tau=tau)
        orders = [
            model.solve(n).variance_decomposition().loc["z", "interaction"] for n in (2, 3, 4)
        ]
        variance = tau**2 / (1 - model.parameters["rho_s"] ** 2)
        assert same(orders[0], 100 * variance / (1 + variance))
        nodes, weights = np.polynomial.hermite_e.hermegauss(30)
        s = np.exp(np.sqrt(variance) * nodes)
        truth = 1 - np.average(s, weights=weights) ** 2 / np.average(s**2, weights=weights)
        assert same(truth, 1 - np.exp(-variance))
        return row([*orders, 100 * truth], ".2f")

    lesson.says(rf"| $\tau = 0.1$ | {cells(0.1)} | | $\tau = 0.3$ | {cells(0.3)} |")


def test_the_exercises_quote_the_model():
    lesson.says(f"capital peaks at {parts()['second order'].max():.6f}%")
    grid = {"k": growth.steady_state["k"] + np.array([-0.2, 0.2]), "e_a": [0, 1]}
    capital = growth.solve(method="global").policy(grid)["k"].to_numpy()
    poor, rich = capital[1::2] - capital[::2]
    lesson.says(f"The global solution gives {100 * (poor / rich - 1):.1f} too")
