"""# Problem set 1: perturbation and closed forms

For lessons 0 and 1.
"""

# mypy: ignore-errors
import numpy as np
from numpy.testing import assert_allclose
from scipy import optimize

import dsge_widgets as dw
from dsge_widgets.problem_sets.markers import draw, known

# %% text
r"""
## 1. An equation with no formula

A household with unearned income $D$ works $N$ hours and consumes $C = N + D$. It maximises
$C^{1-\gamma}/(1 - \gamma) - N^2/2$, so its hours solve

$$N = (N + D)^{-\gamma}.$$

For most $\gamma$ there is no formula for $N(D)$, but $N(0) = 1$. Your household is this one.
"""

# %% given
household = {"gamma": draw(2, 5), "income": draw(0.3, 0.6)}


# %% key
def hours_rule(gamma):
    return dw.parse(f"""
        var N D; varexo e;
        model; N = (N + D)^(-{gamma}); D = 0.5*D(-1) + e; end;
        initval; N = 1; D = 0; end; shocks; var e; stderr 1; end;
    """).solve(order=2)


def hours_key(gamma):
    return hours_rule(gamma).rule(derivatives=True).loc[["e", "e^2"], "N"]


def hours_error_key(gamma, income):
    hours = optimize.brentq(lambda N: N * (N + income) ** gamma - 1, 0, 1)
    return hours_rule(gamma).policy({"e": [income]})["N"].iloc[0] - hours


# %% question 1a 3
"""Derive $N'(0)$ and $N''(0)$ by differentiating the equation."""


# %% solution
def hours_derivatives(gamma):
    """Return N'(0) and N''(0)."""
    ### BEGIN SOLUTION
    return -gamma / (1 + gamma), gamma / (1 + gamma) ** 2
    ### END SOLUTION


# %% tests
assert_allclose(hours_derivatives(1), [-0.5, 0.25], rtol=1e-5)
### BEGIN HIDDEN TESTS
for gamma, right in known([(gamma, hours_key(gamma)) for gamma in (0.5, household["gamma"])]):
    assert_allclose(hours_derivatives(gamma), right, rtol=1e-5)
### END HIDDEN TESTS

# %% question 1b 2
"""
Your household's $D$ is its `income`. Set `hours_error` to the second-order approximation of its
hours, less the true hours.
"""

# %% solution
### BEGIN SOLUTION
gamma, D = household["gamma"], household["income"]
first, second = hours_derivatives(gamma)
true_hours = optimize.brentq(lambda N: N - (N + D) ** -gamma, 0, 1)
hours_error = 1 + first * D + second * D**2 / 2 - true_hours
### END SOLUTION

# %% tests
assert abs(hours_error) < 0.01
### BEGIN HIDDEN TESTS
assert_allclose(hours_error, known(hours_error_key(**household)), rtol=1e-5)
### END HIDDEN TESTS

# %% question 1c 3
r"""
At $\gamma = 1$ there is a formula. Find it. It is smooth for every real $D$: does it follow that
a high enough order gives hours at $D = 3$ as closely as we please?
"""

# %% answer
r"""
$N(N + D) = 1$ gives $N = (\sqrt{D^2 + 4} - D)/2$. It does not follow. The root is singular at
$D = \pm 2i$, so the series around zero converges only for $|D| \le 2$. At $D = 3$ its terms grow,
and high orders are worse than low ones. One must expand around another point, or solve globally.

**Mark scheme.** 1 for the formula. 1 for a radius of 2, from the complex singularities or the
binomial series. 1 for concluding that the errors at $D = 3$ grow with the order.
"""

# %% text
r"""
## 2. Does good news raise consumption?

A planner maximises $E_0 \sum_t \beta^t C_t^{1-\gamma}/(1 - \gamma)$ subject to

$$C_t + K_t = e^{a_t} K_{t-1}^\alpha + (1 - \delta) K_{t-1},
\qquad a_t = \rho a_{t-1} + \sigma\varepsilon_t.$$

In log deviations from the steady state, the first-order rule is

$$\hat c_t = g_k \hat k_{t-1} + g_a a_t, \qquad \hat k_t = h_k \hat k_{t-1} + h_a a_t.$$
"""

# %% given
growth = {
    "alpha": draw(0.3, 0.4),
    "beta": draw(0.985, 0.995),
    "delta": draw(0.015, 0.03),
    "gamma": draw(2, 5),
    "rho": draw(0.9, 0.97),
}


# %% key
def rule_key(case):
    rule = dw.load("growth").calibrate(case).solve(order=1).rule("sgu")
    return rule.loc[["k(-1)", "a"], ["c", "k"]].to_numpy().T.ravel()


growth_cases = [growth, growth | {"gamma": 0.5, "delta": 0.1, "rho": 0.5}]
gamma_key = optimize.brentq(lambda gamma: rule_key(growth | {"gamma": gamma})[1], 0.02, 2)

# %% question 2a 5
"""
Derive the four coefficients. Log-linearise the resource constraint and the Euler equation, put the
rule into them, and match terms. Of the two roots for $h_k$, keep the stable one.
"""


# %% solution
def first_order(alpha, beta, delta, gamma, rho):
    """Return g_k, g_a, h_k and h_a."""
    ### BEGIN SOLUTION
    weight = 1 - beta * (1 - delta)  # of the marginal product in the gross return
    YK = weight / (alpha * beta)
    CK = YK - delta
    total = 1 + 1 / beta + weight * (1 - alpha) * CK / gamma  # the sum of the two roots
    h_k = (total - np.sqrt(total**2 - 4 / beta)) / 2
    g_k = (1 / beta - h_k) / CK
    cost = gamma * g_k + weight * (1 - alpha)  # of more capital, in the Euler equation
    g_a = (cost * YK - weight * rho) / (cost * CK + gamma * (1 - rho))
    return g_k, g_a, h_k, YK - CK * g_a
    ### END SOLUTION


# %% tests
# Brock and Mirman's economy saves a constant share of output.
assert_allclose(first_order(0.3, 0.95, delta=1, gamma=1, rho=0.8), [0.3, 1, 0.3, 1], rtol=1e-5)
### BEGIN HIDDEN TESTS
for case, right in known([(case, rule_key(case)) for case in growth_cases]):
    assert_allclose(first_order(**case), right, rtol=1e-5)
### END HIDDEN TESTS

# %% question 2b 2
r"""
Keep your other parameters. Set `gamma_still` to the $\gamma$ at which consumption does not move in
the period of a shock.
"""

# %% solution
### BEGIN SOLUTION
gamma_still = optimize.brentq(lambda gamma: first_order(**growth | {"gamma": gamma})[1], 0.01, 5)
### END SOLUTION

# %% tests
assert 0.01 < gamma_still < 5
### BEGIN HIDDEN TESTS
assert_allclose(gamma_still, known(gamma_key), rtol=1e-5)
### END HIDDEN TESTS

# %% question 2c 3
r"""
On which side of that $\gamma$ does a rise in productivity lower consumption, and why? Could it do
so with $\rho = 0$? Why does your function need no $\sigma$?
"""

# %% answer
r"""
Below <<gamma_key:.3f>>. A lasting shock makes the household richer, but also raises the expected
return on saving. With a high elasticity of substitution, $1/\gamma$, the second effect wins. With
$\rho = 0$ tomorrow's productivity is unchanged and more capital lowers the return, so consumption
rises at every $\gamma$. The linearised equations hold future shocks only through their mean, which
is zero: order 1 is certainty equivalent.

**Mark scheme.** 1 for the side, with wealth against substitution. 1 for "no" at $\rho = 0$, with
the reason. 1 for certainty equivalence.
"""

# %% text
r"""
## 3. A tree that has no price

A tree's dividend is all of consumption. Its log growth is
$x_t = (1 - \rho)\mu + \rho x_{t-1} + \sigma\varepsilon_t$, with normal shocks. With power utility,
the price–dividend ratio is a sum over the dividends to come (Burnside 1998):

$$\frac{P_t}{D_t} = \sum_{n=1}^\infty \beta^n
E_t \exp\big[(1 - \gamma)(x_{t+1} + \dots + x_{t+n})\big].$$
"""

# %% given
tree = {
    "beta": draw(0.94, 0.96),
    "gamma": draw(3, 5),
    "mu": draw(0.015, 0.02),
    "rho": draw(0.2, 0.5),
    "sigma": draw(0.02, 0.03),
}


# %% key
def price_key(case):
    exact = dw.load("burnside").calibrate(case).solve(method="exact")
    return exact.policy({"e_x": [2]})[["x", "y"]].iloc[0]


def excess_growth(sigma):
    """The log ratio of two successive terms, far out in the sum."""
    effect = (1 - tree["gamma"]) * sigma * sum(tree["rho"] ** j for j in range(200))
    return np.log(tree["beta"]) + (1 - tree["gamma"]) * tree["mu"] + effect**2 / 2


tree_cases = [tree, tree | {"rho": -0.4, "gamma": 8}]
sigma_key = optimize.brentq(excess_growth, 0, 1)

# %% question 3a 4
"""
Derive the mean and variance of the sum in the exponent, and so each term. Add up the first 2,000.
"""


# %% solution
def price_ratio(x, beta, gamma, mu, rho, sigma):
    """Return P/D when this period's growth is the number x."""
    ### BEGIN SOLUTION
    n = np.arange(1, 2001)
    reach = (1 - rho**n) / (1 - rho)  # the effect of a shock on n periods' growth
    mean = n * mu + rho * reach * (x - mu)
    variance = sigma**2 * np.cumsum(reach**2)
    return np.exp(n * np.log(beta) + (1 - gamma) * mean + (1 - gamma) ** 2 * variance / 2).sum()
    ### END SOLUTION


# %% tests
# With log utility, growth does not matter.
assert_allclose(price_ratio(0.05, beta=0.95, gamma=1, mu=0.02, rho=0.5, sigma=0.03), 19, rtol=1e-5)
### BEGIN HIDDEN TESTS
for case, (x, right) in known([(case, price_key(case)) for case in tree_cases]):
    assert_allclose(price_ratio(x, **case), right, rtol=1e-5)
### END HIDDEN TESTS

# %% question 3b 2
r"""
Keep your other parameters. Set `sigma_limit` to the least $\sigma$ at which the sum is infinite.
"""

# %% solution
### BEGIN SOLUTION
discounting = (tree["gamma"] - 1) * tree["mu"] - np.log(tree["beta"])
sigma_limit = (1 - tree["rho"]) * np.sqrt(2 * discounting) / (tree["gamma"] - 1)
### END SOLUTION

# %% tests
assert tree["sigma"] < sigma_limit < 1
### BEGIN HIDDEN TESTS
assert_allclose(sigma_limit, known(sigma_key), rtol=1e-5)
### END HIDDEN TESTS

# %% question 3c 2
r"""
Just beyond that $\sigma$, a second-order perturbation still gives a finite price, and the
Blanchard–Kahn conditions hold. Explain both facts.
"""

# %% answer
r"""
Perturbation takes all its derivatives at $\sigma = 0$, where the price is finite, and its result is
a polynomial in $\sigma$, which is finite at <<sigma_key:.4f>> as anywhere else. The Blanchard–Kahn
conditions concern the linearised model, whose roots do not depend on $\sigma$. Neither says
whether the model with risk has a solution.

**Mark scheme.** 1 for a polynomial built at $\sigma = 0$. 1 for roots that are free of $\sigma$.
"""
