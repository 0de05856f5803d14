"""# Problem set 3: log-normal risk and volatility shocks

For lessons 4 and 5. Throughout, shocks are independent and standard normal, and the variance is

$$s_t^2 = (1 - \\varphi)\\theta + \\varphi s_{t-1}^2 + \\omega\\varepsilon^s_t.$$
"""

# mypy: ignore-errors
import numpy as np
from numpy.testing import assert_allclose
from scipy import optimize, stats

import dsge_widgets as dw
from dsge_widgets.problem_sets.markers import draw, known

# %% text
r"""
## 1. Where the log-normal method is exact

Each month, consumption grows by $\Delta c_{t+1} = \mu + x_t + s_t\varepsilon^c_{t+1}$, where
$x_{t+1} = \rho x_t + \varphi_x s_t\varepsilon^x_{t+1}$. With Epstein–Zin utility and $\psi = 1$,
the log of lifetime utility over consumption solves

$$v_t = \frac{\beta}{1 - \gamma}\log E_t \exp\big[(1 - \gamma)(v_{t+1} + \Delta c_{t+1})\big].$$
"""

# %% given
economy = {
    "beta": draw(0.997, 0.998),
    "gamma": draw(6, 10),
    "mu": draw(0.001, 0.002),
    "rho": draw(0.96, 0.98),
    "phi_x": draw(0.035, 0.045),
    "theta": draw(5e-5, 7e-5),
    "phi": draw(0.97, 0.99),
    "omega": draw(2e-6, 3e-6),
}


# %% key
def utility_key(case):
    solution = dw.load("long_run_risk").calibrate(case | {"psi": 1}).solve(method="lognormal")
    return (
        solution.stochastic_steady_state["v"],
        solution.rule().loc["x(-1)", "v"] / case["rho"],
        solution.irf("e_s", periods=1)["v"].iloc[0] / case["omega"],
    )


utility_cases = [(case, utility_key(case)) for case in (economy, economy | {"beta": 0.99})]
riskless = economy["beta"] * economy["mu"] / (1 - economy["beta"])
full = utility_cases[0][1][0]
# The loss to volatility risk is proportional to omega squared, so halving omega removes 3/4 of it.
halved = utility_key(economy | {"omega": economy["omega"] / 2})[0]
share_key = (halved - full) / 0.75 / (riskless - full)

# %% question 1a 5
r"""Guess $v_t = A_0 + A_x x_t + A_s(s_t^2 - \theta)$, and derive the three coefficients."""


# %% solution
def utility(beta, gamma, mu, rho, phi_x, theta, phi, omega):
    """Return A_0, A_x and A_s."""
    ### BEGIN SOLUTION
    A_x = beta / (1 - beta * rho)
    exposure = 1 + (A_x * phi_x) ** 2
    A_s = beta * (1 - gamma) * exposure / (2 * (1 - beta * phi))
    risk = (1 - gamma) * (theta * exposure + (A_s * omega) ** 2) / 2
    return beta * (mu + risk) / (1 - beta), A_x, A_s
    ### END SOLUTION


# %% tests
easy = {"rho": 0, "phi_x": 0, "phi": 0, "omega": 0}
assert_allclose(utility(0.5, gamma=3, mu=0.03, theta=0.01, **easy), [0.02, 0.5, -0.5], rtol=1e-5)
### BEGIN HIDDEN TESTS
for case, right in known(utility_cases):
    assert_allclose(utility(**case), right, rtol=1e-5)
### END HIDDEN TESTS

# %% question 1b 2
r"""
Risk lowers your $A_0$ below its value with $\theta = \omega = 0$. What share of that loss would go
if $\omega$ alone were zero? Call it `volatility_share`.
"""

# %% solution
### BEGIN SOLUTION
risky = utility(**economy)[0]
steady = utility(**economy | {"omega": 0})[0]
safe = utility(**economy | {"omega": 0, "theta": 0})[0]
volatility_share = (steady - risky) / (safe - risky)
### END SOLUTION

# %% tests
assert 0 < volatility_share < 1
### BEGIN HIDDEN TESTS
assert_allclose(volatility_share, known(share_key), rtol=1e-5)
### END HIDDEN TESTS

# %% question 1c 3
r"""
Multiply all three shocks by $\sigma$. From your formulas, at which order of perturbation does $v_t$
first respond to $s_t^2$, and at which does $\omega$ first enter $A_0$? Why is the guess exact here,
and not for other $\psi$?
"""

# %% answer
r"""
$A_s$ is then proportional to $\sigma^2$, so $A_s(s_t^2 - \theta)$ is of order 3. The term
$(A_s\omega\sigma)^2$ in $A_0$ is of order 6, and every lower order misses that
<<share_key:.1%>> of the loss. The guess is exact because the exponent is normal, with a mean and a
variance that are linear in the states, and $v_t = \beta w_t$ is linear. For other $\psi$, $v_t$ is
a curved function of $w_t$, which the method must linearise.

**Mark scheme.** 1 for each order, with the count of powers. 1 for the linear aggregator.
"""

# %% text
r"""
## 2. A volatility shock and the price of a tree

A tree's dividend is all of consumption, and grows each year by
$\Delta c_{t+1} = \mu + s_t\varepsilon^c_{t+1}$. With power utility,

$$\frac{P_t}{D_t} = \beta E_t\left[e^{(1 - \gamma)\Delta c_{t+1}}
\left(1 + \frac{P_{t+1}}{D_{t+1}}\right)\right].$$

This is the built-in `de_groot` with `rho=0`. That file calls the ratio `y`, and $\theta$ `eta`.
"""

# %% given
tree = {
    "beta": draw(0.94, 0.96),
    "gamma": draw(6, 10),
    "mu": draw(0.016, 0.02),
    "eta": draw(0.001, 0.0014),
    "phi": draw(0.7, 0.9),
    "omega": draw(5e-5, 1e-4),
}


# %% key
def slope_key(case):
    solution = dw.load("de_groot").calibrate(case | {"rho": 0}).solve(order=3)
    return solution.irf("e_s", periods=1)["y"].iloc[0] / case["omega"]


def impact_key(beta, gamma, mu, eta, phi, omega):
    loading = (1 - gamma) ** 2 / 2 * (1 - phi ** np.arange(2001)) / (1 - phi)
    step = np.log(beta) + (1 - gamma) * mu + (1 - gamma) ** 2 * eta / 2
    strips = np.exp(np.cumsum(step + (loading[:-1] * omega) ** 2 / 2))
    return strips @ np.expm1(loading[1:] * omega)


slope_cases = [
    ([case[name] for name in ("beta", "gamma", "mu", "phi")], slope_key(case))
    for case in (tree, tree | {"gamma": 0.5, "phi": 0.3})
]
ratio_key = impact_key(**tree) / (slope_cases[0][1] * tree["omega"])
assert ratio_key > 1

# %% question 2a 4
r"""
At order 3 the ratio is a constant plus $B_s(s_t^2 - \theta)$. Derive $B_s$. Multiply the shocks by
$\sigma$, and match the terms in $\sigma^2(s_t^2 - \theta)$; whatever multiplies such a term can be
taken at the deterministic steady state.
"""


# %% solution
def price_slope(beta, gamma, mu, phi):
    """Return B_s."""
    ### BEGIN SOLUTION
    discount = beta * np.exp((1 - gamma) * mu)
    return (1 - gamma) ** 2 / 2 * discount / ((1 - discount) * (1 - discount * phi))
    ### END SOLUTION


# %% tests
assert_allclose(price_slope(beta=0.5, gamma=3, mu=0, phi=0), 2, rtol=1e-5)
### BEGIN HIDDEN TESTS
for case, right in known(slope_cases):
    assert_allclose(price_slope(*case), right, rtol=1e-5)
### END HIDDEN TESTS

# %% question 2b 2
r"""
At the stochastic steady state of your tree, $\varepsilon^s_t = 1$. Set `true_over_third` to the
true impact on $P_t/D_t$, from `solve(method="exact")`, divided by the impact at order 3.
"""

# %% solution
### BEGIN SOLUTION
exact = dw.load("de_groot").calibrate(tree | {"rho": 0}).solve(method="exact")
third = price_slope(tree["beta"], tree["gamma"], tree["mu"], tree["phi"]) * tree["omega"]
true_over_third = exact.irf("e_s", periods=1)["y"].iloc[0] / third
### END SOLUTION

# %% tests
assert 0.1 < true_over_third < 10
### BEGIN HIDDEN TESTS
assert_allclose(true_over_third, known(ratio_key), rtol=1e-5)
### END HIDDEN TESTS

# %% question 2c 3
"""
More variance raises the tree's premium. Why, then, does its price move as it does? And why does
order 3 err in the direction that you found?
"""

# %% answer
r"""
The price rises. A unit of variance adds $\gamma$ to the premium, but precautionary saving takes
$\gamma^2/2$ off the risk-free rate, and the expected dividend grows by $1/2$ more: in all,
$(1 - \gamma)^2/2$ in favour of the price. The truth is <<ratio_key:.2f>> times order 3, mainly
because order 3 discounts at the deterministic rate. Average risk lowers the true rate, so the
distant dividends, which are the most exposed to a lasting shock, weigh more.

**Mark scheme.** 1 for the fall in the risk-free rate. 1 for showing that it outweighs the premium.
1 for the discounting at the deterministic steady state.
"""

# %% text
r"""
## 3. A variance that stays positive

The process at the top of this page is normal, so it is sometimes negative. An alternative is

$$\log s_t^2 = (1 - \tilde\varphi)\tilde\theta + \tilde\varphi\log s_{t-1}^2
+ \tilde\omega\varepsilon^s_t.$$
"""

# %% given
variance = {"theta": draw(5e-5, 7e-5), "phi": draw(0.96, 0.985), "omega": draw(8e-6, 1.5e-5)}


# %% key
def level_moments(mean, persistence, size):
    """The theta, phi and omega of a process in logs, by quadrature."""
    nodes, weights = np.polynomial.hermite_e.hermegauss(40)
    weights = weights / weights.sum()
    gap = nodes * size / np.sqrt(1 - persistence**2)
    now = np.exp(mean + gap)
    following = np.exp(mean + persistence * gap[:, None] + size * nodes) @ weights
    theta = weights @ now
    spread = weights @ (now - theta) ** 2
    phi = weights @ ((now - theta) * (following - theta)) / spread
    return theta, phi, np.sqrt(spread * (1 - phi**2))


def negative_key(omega):
    spread = omega * np.linalg.norm(variance["phi"] ** np.arange(5000))
    return stats.norm(variance["theta"], spread).cdf(0)


log_cases = [(np.log(variance["theta"]), variance["phi"], 0.15), (-3, 0.5, 0.8)]
omega_key = optimize.brentq(lambda omega: negative_key(omega) - 0.01, 1e-7, 1e-4, xtol=1e-18)

# %% question 3a 4
"""
Derive the parameters that give $s_t^2$ the same long-run mean, variance and first autocorrelation
under both processes.
"""


# %% solution
def in_logs(theta, phi, omega):
    """Return the mean, the persistence and the shock size of the process in logs."""
    ### BEGIN SOLUTION
    relative = omega**2 / (1 - phi**2) / theta**2
    spread = np.log1p(relative)  # the variance of the log
    persistence = np.log1p(phi * relative) / spread
    return np.log(theta) - spread / 2, persistence, np.sqrt(spread * (1 - persistence**2))
    ### END SOLUTION


# %% tests
assert_allclose(in_logs(theta=1, phi=0, omega=np.sqrt(np.e - 1)), [-0.5, 0, 1], atol=1e-6)
### BEGIN HIDDEN TESTS
for case, right in known([(level_moments(*case), case) for case in log_cases]):
    assert_allclose(in_logs(*case), right, rtol=1e-5)
### END HIDDEN TESTS

# %% question 3b 2
r"""
For your process in levels, set `negative_share` to the long-run share of periods with a negative
variance, and `omega_safe` to the $\omega$ that would make that share 1%.
"""

# %% solution
### BEGIN SOLUTION
reach = variance["theta"] * np.sqrt(1 - variance["phi"] ** 2)
negative_share = stats.norm.cdf(-reach / variance["omega"])
omega_safe = reach / stats.norm.ppf(0.99)
### END SOLUTION

# %% tests
assert 0 < negative_share < 0.5 and omega_safe > 0
### BEGIN HIDDEN TESTS
right = known([negative_key(variance["omega"]), omega_key])
assert_allclose([negative_share, omega_safe], right, rtol=1e-5)
### END HIDDEN TESTS

# %% question 3c 2
r"""
Put the process in logs into problem 2, with $\gamma \ne 1$. What is the price of the dividend that
comes in two years? Would perturbation warn you?
"""

# %% answer
r"""
It is infinite. It holds $E_t\exp[(1 - \gamma)^2 s_{t+1}^2/2]$, and a log-normal variable has no
finite exponential moment. Perturbation gives no warning: each order needs only finitely many
moments, and all of them are finite. So the cure for a variance that is negative in
<<negative_key(variance["omega"]):.1%>> of periods leaves the model with no solution, unless the
shocks are bounded.

**Mark scheme.** 1 for the infinite expectation. 1 for why each order is finite.
"""
