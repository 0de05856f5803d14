"""A check accepts any right way of writing a step, and says plainly what else it met."""

import pytest
from support.labs import LabNotebook, execute

import dsge_widgets as dw
from dsge_widgets.teaching.labs import Lab

A, B, C, D = "lab_a_perturbation", "lab_b_pruning", "lab_c_long_run_risk", "lab_d_collocation"

OTHER_WAYS = [
    (
        A,
        "steady_state",
        """
from scipy.optimize import fsolve
def steady_state(p):
    def gaps(y):
        K, C = np.exp(y[[0, 2]])
        gross = p.alpha * K ** (p.alpha - 1) + 1 - p.delta
        return p.beta * gross - 1, y[1], C + p.delta * K - K**p.alpha
    return fsolve(gaps, [3, 0.1, 1])
""",
    ),
    (
        A,
        "equations",
        """
def equations(y_next, y, par):
    K1, A1, C1, K, A, C = (sp.exp(each) for each in [*y_next, *y])
    gross = par.alpha * A1 * K1 ** (par.alpha - 1) + 1 - par.delta
    return sp.Matrix([
        par.rho * y[1] - y_next[1],
        C**-par.gamma - par.beta * C1**-par.gamma * gross,
        y_next[0] - sp.log(A * K**par.alpha + (1 - par.delta) * K - C),
    ])
""",
    ),
    (
        A,
        "derivatives",
        """
def derivatives(f, z):
    return sp.Matrix(f).jacobian(z), [list(sp.hessian(each, z)) for each in f]
""",
    ),
    (
        A,
        "first_order",
        """
from scipy.linalg import ordqz
def first_order(f_next, f_now):
    S, T, *_, Z = ordqz(-f_now, f_next, sort="iuc", output="complex")
    inverse = np.linalg.inv(Z[:2, :2])
    return Z[2, :2] @ inverse, Z[:2, :2] @ np.linalg.solve(T[:2, :2], S[:2, :2]) @ inverse
""",
    ),
    (
        A,
        "taylor",
        "taylor = lambda x, s, g, gg, r: g @ x + (x @ gg.reshape(2, 2) @ x + r * s * s) / 2",
    ),
    (
        B,
        "productivity",
        """
def productivity(shocks, rho, sigma):
    return [sigma * sum(rho**j * shocks[t - j] for j in range(t + 1)) for t in range(len(shocks))]
""",
    ),
    (
        B,
        "unpruned",
        """
def unpruned(h, a):
    path, k = np.full(len(a), np.nan), 0
    for t, now in enumerate(a):
        k = (h.risk + h.kk * k * k + h.aa * now * now) / 2 + (h.k + h.ka * now) * k + h.a * now
        if abs(k) > 1e3:
            break
        path[t] = k
    return pd.Series(path)
""",
    ),
    (
        C,
        "centres",
        """
def centres(par):
    nu_c, pd_bar = par.beta, 6.0
    for _ in range(100):
        B_x, B_s = utility_slopes(nu_c, par)
        J = (1 + B_x**2 * par.phi_x**2) * par.theta + B_s**2 * par.omega**2
        nu_c = par.beta * np.exp((1 - 1 / par.psi) * (par.mu + (1 - par.gamma) * J / 2))
        pd_bar = (pd_bar + price_level(pd_bar, nu_c, par)) / 2
    return [nu_c, pd_bar]
""",
    ),
    (
        D,
        "normal_nodes",
        """
def normal_nodes(n):
    nodes, vectors = np.linalg.eigh(np.diag(np.sqrt(np.arange(1, n)), -1))
    return nodes[::-1], vectors[0, ::-1] ** 2
""",
    ),
    (
        D,
        "euler_errors",
        """
def euler_errors(rule, k, a, par):
    nodes, weights = normal_nodes(11)
    errors = []
    for K, now, C in zip(np.exp(k), a, np.exp(rule(k, a))):
        K1 = np.exp(now) * K**par.alpha + (1 - par.delta) * K - C
        a1 = par.rho * now + par.sigma * nodes
        R = par.alpha * np.exp(a1) * K1 ** (par.alpha - 1) + 1 - par.delta
        C1 = np.exp(rule(np.full(11, np.log(K1)), a1))
        errors.append(1 - (par.beta * weights @ ((C1 / C) ** -par.gamma * R)) ** (-1 / par.gamma))
    return errors
""",
    ),
    (
        D,
        "series",
        """
def series(B, box, k, a):
    points = [(x - side.mean()) / np.ptp(side) * 2 for x, side in zip((k, a), box)]
    return np.polynomial.chebyshev.chebval2d(*points, B)
""",
    ),
]


@pytest.mark.parametrize(("name", "step", "source"), OTHER_WAYS, ids=[w[1] for w in OTHER_WAYS])
def test_another_right_way_passes_and_serves_the_rest_of_the_lab(name, step, source):
    lab = LabNotebook(name)
    lab.solutions[step] = source
    _, shown = lab.work(solved=True)
    assert [each for each in shown if getattr(each, "verdict", "right") != "right"] == []
    assert shown[-1].error is None


def test_an_exception_is_shown_with_its_line_as_text(rewritten):
    slip = ("a[t] = last", "a[t + 1] = last  # <b>")
    report = rewritten(B, "productivity", slip)["lab"].check("productivity")
    assert "Line 6 of the cell with `productivity` raised IndexError" in report.text
    assert "<code>a[t + 1] = last  # &lt;b&gt;</code>" in report._repr_html_()


def test_a_wrong_number_is_shown_beside_the_right_one(rewritten):
    slip = ("ratio / (1 + ratio)", "0.9")
    report = rewritten(C, "campbell_shiller", slip)["lab"].check("campbell_shiller")
    assert (
        "`nu_0` came out as 0.5540784, and should be 0.0264642, with pd_bar = 5.5." in report.text
    )


def test_a_step_points_to_the_earlier_one_that_is_at_fault(rewritten, capsys):
    namespace = rewritten(C, "utility_slopes", ("B_x = nu_c", "B_x = 1"))
    lab = namespace["lab"]
    assert "builds on `utility_slopes`" in lab.check("centres").text
    execute("def utility_slopes(nu_c, par):\n    raise NotImplementedError", namespace)
    assert "calls `utility_slopes`, which is not written" in lab.check("centres").text
    assert lab.ready("campbell_shiller")
    assert not lab.ready("campbell_shiller", "premium")
    assert capsys.readouterr().out.endswith("pass their checks: premium.\n")


@pytest.mark.parametrize(
    ("source", "words"),
    [
        ("other = 1", "not written yet"),
        ("pruned = 3", "other than a function"),
        ("def pruned(h): ...", "called as `pruned(h, a)`"),
        ("def pruned(h, a): ...", "returns nothing"),
        ("def pruned(h, a): return 1.0", "could not be read"),
        ("def pruned(h, a): return 'k1', 'k2'", "could not be read"),
        ("def pruned(h, a): return {'first': a, 'second': a}", "could not be read"),
        ("def pruned(h, a): return [], []", "shape (0,)"),
        ("def pruned(h, a): return a / 0, a", "not a finite real number"),
        ("def pruned(h, a): return a * 1j, a", "not a finite real number"),
        ("def pruned(h, a): return pruned(h, a)", "RecursionError"),
    ],
)
def test_anything_else_gets_a_message_and_no_traceback(source, words):
    namespace = {}
    execute(source, namespace)
    report = Lab("pruning", namespace).check("pruned")
    assert not report
    assert words in report.text


def test_a_misspelt_lab_or_step_is_named():
    with pytest.raises(dw.ModelError, match="Did you mean `pruning`"):
        Lab("prunning", {})
    with pytest.raises(dw.ModelError, match="Did you mean `pruned`"):
        Lab("pruning", {}).check("prund")
