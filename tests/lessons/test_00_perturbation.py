"""The claims of lesson 0."""

import re

import numpy as np
import pytest
from scipy.optimize import brentq
from support.lesson_cells import definitions
from support.lessons import Lesson, rises, row, same

import dsge_widgets as dw

lesson = Lesson("00_perturbation")
defined = definitions(lesson)
growth = dw.load("growth")
alpha, beta, delta, gamma, rho, sigma = growth.parameters.values()
C, K = np.exp(growth.steady_state[["c", "k"]])
Y, eta = K**alpha, 1 - beta * (1 - delta)


def slopes(model):
    return model.solve(1).rule("sgu").loc[["k(-1)", "a"], ["c", "k"]].to_numpy().T


def test_the_farmer():
    def planted(grain):
        return brentq(lambda k: (grain - k) ** -5 - k**-0.5 * (2 * k**0.5) ** -5, 0.5, 2)

    farmer, grain = defined["farmer"], np.array([4, 3.5, 3.25])
    derivatives = farmer.solve(2).rule(derivatives=True)["K"]
    lesson.says("$K'(3) = 5/11$", same(derivatives["e"], 5 / 11))
    lesson.says("$K''(3) = 60/1331$", same(derivatives["e^2"], 60 / 1331))
    truth = [planted(y) for y in grain]
    first, second = (farmer.solve(n).policy({"e": grain - 3})["K"].values - truth for n in (1, 2))
    lesson.says("| $Y = 4$ | $Y = 3.5$ | $Y = 3.25$ |")
    lesson.says(f"| Order 1 | {row(first, '.5f')} | | Order 2 | {row(second, '.5f')} |")
    lesson.predicts("a quarter", same(first[1:] / first[:-1], 1 / 4, 0.06))
    drawn = defined["planting"](farmer, 1, 2)["exact", "Grain planted"]
    assert same(drawn.iloc[-1], planted(drawn.index[-1]))


def test_the_file_is_the_growth_model():
    listed = dw.parse(re.search(r"```text\n(.*?)```", lesson.markdown, re.DOTALL)[1])
    assert np.allclose(listed.solve(2).rule(), growth.solve(2).rule(), atol=1e-9)
    lesson.says(
        f"alpha = {alpha}; beta = 1/{1 / beta:g}; delta = {delta}; gamma = {gamma:g}; "
        f"rho = {rho}; sigma = {sigma};"
    )


def test_the_steady_state():
    formula = (alpha / (1 / beta - 1 + delta)) ** (1 / (1 - alpha))
    lesson.says(
        rf"$\bar K = {K:.2f}$, $\bar Y = {Y:.3f}$ and $\bar C = {C:.3f}$",
        same([K, C], [formula, Y - delta * K]),
    )
    doubled = growth.calibrate(gamma=2 * gamma)
    lesson.predicts("stays the same", same(doubled.steady_state, growth.steady_state))


@pytest.mark.parametrize("aversion", [1, 5, 10])
def test_the_slopes_solve_the_equations_derived(aversion):
    model = growth.calibrate(gamma=aversion)
    (g_k, g_a), (h_k, h_a) = slopes(model)
    lesson.says(r"\tag{12}", same(C * g_k + K * h_k, K / beta))
    lesson.says(r"\tag{12}", same(aversion * g_k * (h_k - 1), -eta * (1 - alpha) * h_k))
    lesson.says(r"\tag{14}", same(C * g_a + K * h_a, Y))
    euler = aversion * (g_k * h_a - (1 - rho) * g_a), eta * (rho - (1 - alpha) * h_a)
    lesson.says(r"\tag{14}", same(*euler))
    roots = defined["quadratic"](model).attrs["roots"]
    lesson.predicts("two solutions", same([rho, *roots], model.roots()["modulus"][:3]))
    lesson.says("one root lies between them and the other above 1", 0 < roots[0] < 1 < roots[1])
    lesson.says("The bracket is positive", g_k > 0)


def test_the_first_order_rule():
    (g_k, g_a), (h_k, h_a) = slopes(growth)
    unstable = growth.roots()["modulus"][2]
    lesson.says(f"Its roots are {h_k:.4f} and {unstable:.4f}")
    lesson.says(f"multiplied by {h_k:.4f} each quarter and the other by {unstable:.4f}")
    lesson.says(rf"\hat c_t &= {g_k:.4f}\, \hat k_{{t-1}} + {g_a:.4f}\, a_t")
    lesson.says(rf"\hat k_t &= {h_k:.4f}\, \hat k_{{t-1}} + {h_a:.4f}\, a_t")
    column = growth.solve(1).rule()["k"][["k(-1)", "a(-1)", "e_a"]]
    lesson.says("So its column for `k` has", same(column, [h_k, rho * h_a, sigma * h_a]))
    lesson.says("two states and two stable roots", growth.roots()["stable"].sum() == 2)


def test_a_slip_explodes():
    paths = defined["shooting"](growth, 0.1)
    kept, slipped = paths["on the rule", "Capital"], paths["with the slip", "Capital"]
    lesson.says("capital 10% below", same(kept, -10 * slopes(growth)[1, 0] ** np.arange(1, 201)))
    lesson.says("Consumption starts 0.1% above the rule")
    lesson.predicts("turns round and collapses", slipped.max() > -10 > 2 * slipped.iloc[-1] / 3)


def test_certainty_equivalence():
    lesson.predicts("just as much", same(slopes(growth.scale_shocks(5)), slopes(growth)))
    rules = [defined["consumption"](growth.calibrate(sigma=s)).iloc[10] for s in (0.005, 0.03)]
    lesson.says("It sinks as", rises([-rule["global"] for rule in rules]))
    gap = 1 - np.exp((rules[1]["global"] - rules[1]["order 1"]) / 100)
    lesson.says(
        r"At $\sigma = 0.03$, with the states at their steady state, "
        f"the true household consumes {gap:.2%} less"
    )


def test_the_worked_solutions():
    lesson.says(f"or $h_k = {0.5 ** (1 / 40):.4f}$")
    lesson.says(f"order 1 takes {np.log(0.5) / np.log(slopes(growth)[1, 0]):.0f} quarters")
