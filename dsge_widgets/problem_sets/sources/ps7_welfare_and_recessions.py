"""# Problem set 7: welfare and recessions

For lessons 13 and 14.
"""

# mypy: ignore-errors
import numpy as np
from numpy.testing import assert_allclose
from scipy import optimize, stats

import dsge_widgets as dw
from dsge_widgets.problem_sets.markers import draw, known

# %% text
r"""
## 1. Lucas's calculation when shocks last

Let $a_t = \rho a_{t-1} + \sigma\varepsilon_t$ with normal shocks, from $a_0 = 0$. Consumption is
$C_t = e^{a_t}/E_0 e^{a_t}$, so risk leaves its mean at one. With
$u(C) = C^{1-\gamma}/(1 - \gamma)$ and $\gamma \ne 1$, the cost of risk $\Lambda$ solves

$$E_0\sum_{t=0}^\infty\beta^t u\big((1 + \Lambda)C_t\big) = \sum_{t=0}^\infty\beta^t u(1).$$
"""

# %% given
consumer = {"beta": draw(0.95, 0.97), "gamma": draw(2, 5), "sigma": draw(0.015, 0.03)}


# %% key
def cost_key(rho, beta, gamma, sigma):
    """Sums over time in closed form: at once for a random walk, else after expanding in powers."""
    step = gamma * (gamma - 1) * sigma**2 / 2
    if rho == 1:
        total = 1 / (1 - beta * np.exp(step))
    else:
        limit, n = step / (1 - rho**2), np.arange(30)
        powers = stats.poisson.pmf(n, limit) * np.exp(2 * limit) * (-1.0) ** n
        total = powers @ (1 / (1 - beta * rho ** (2 * n)))
    return ((1 - beta) * total) ** (1 / (gamma - 1)) - 1


ratio_key = cost_key(1, **consumer) / cost_key(0, **consumer)
beta_sigma = -2 * np.log(consumer["beta"]) / consumer["sigma"] ** 2
gamma_key = optimize.brentq(lambda gamma: gamma * (gamma - 1) - beta_sigma, 1, 100)

# %% question 1a 4
r"""Derive $\Lambda$ for $0 \le \rho \le 1$. You may cut a sum off after 3,000 years."""


# %% solution
def cost_of_risk(rho, beta, gamma, sigma):
    """Return the cost as a share of consumption."""
    ### BEGIN SOLUTION
    t = np.arange(3000)
    variance = sigma**2 * np.append(0, np.cumsum(rho ** (2 * t[:-1])))
    average = (1 - beta) * np.exp(t * np.log(beta) + gamma * (gamma - 1) * variance / 2).sum()
    return average ** (1 / (gamma - 1)) - 1
    ### END SOLUTION


# %% tests
# There is no risk at date 0, which here has half of the weight.
assert_allclose(cost_of_risk(rho=0, beta=0.5, gamma=2, sigma=0.1), 0.00502508, rtol=1e-5)
### BEGIN HIDDEN TESTS
for rho, case, right in known([(rho, consumer, cost_key(rho, **consumer)) for rho in (0.9, 1)]):
    assert_allclose(cost_of_risk(rho, **case), right, rtol=1e-5)
### END HIDDEN TESTS

# %% question 1b 2
r"""
For your consumer, set `cost_ratio` to the cost at $\rho = 1$ over that at $\rho = 0$. Set
`gamma_limit` to the least $\gamma > 1$ at which no $\Lambda$ makes up for the risk at $\rho = 1$.
"""

# %% solution
### BEGIN SOLUTION
cost_ratio = cost_of_risk(1, **consumer) / cost_of_risk(0, **consumer)
gamma_limit = 0.5 + np.sqrt(0.25 - 2 * np.log(consumer["beta"]) / consumer["sigma"] ** 2)
### END SOLUTION

# %% tests
assert cost_ratio > 0 and gamma_limit > consumer["gamma"]
### BEGIN HIDDEN TESTS
assert_allclose([cost_ratio, gamma_limit], known([ratio_key, gamma_key]), rtol=1e-5)
### END HIDDEN TESTS

# %% question 1c 2
r"""
For small $\sigma$, what does `cost_ratio` tend to, and why? What becomes of the *unconditional*
cost, which draws $a_0$ from the long-run distribution, as $\rho \to 1$?
"""

# %% answer
r"""
For small $\sigma$ the cost is $\gamma/2$ times the discounted average variance. That is
$\beta\sigma^2$ at $\rho = 0$, and $\beta\sigma^2/(1 - \beta)$ at $\rho = 1$, where shocks pile up.
So the ratio tends to $1/(1 - \beta) = <<1 / (1 - consumer["beta"]):.1f>>$; here it is
<<ratio_key:.1f>>. The unconditional cost, $\exp[\gamma\sigma^2/(2(1 - \rho^2))] - 1$, grows without
bound, because it counts the variance of the distant future with no discounting.

**Mark scheme.** 1 for the limit, with the reason. 1 for the unconditional cost.
"""

# %% text
r"""
## 2. When order 1 prefers autarky

In the built-in `risk_sharing`, two countries have independent endowments
$Y_t = \exp(\sigma\varepsilon_t - \sigma^2/2)$ and $Y^*_t$, drawn afresh each year. Each puts a
share $\theta$ into a pool that they split, so $C_t = (1 - \theta/2)Y_t + (\theta/2)Y^*_t$. Utility
is as in problem 1, and the cost is the unconditional one.

A shortcut takes $c_t = \log C_t$ from the first-order solution, where its mean is zero, and puts it
into utility expanded to second order in $c_t$.
"""

# %% given
countries = {"gamma": draw(0.3, 0.8), "theta": draw(0.4, 0.9)}
endowment_risk = draw(0.02, 0.05)  # sigma


# %% key
def sharing_key(case):
    model = dw.load("risk_sharing").calibrate(case | {"sigma": 2e-4})
    costs = model.solve(order=2).welfare_cost(), model.solve(1).welfare_cost(quadratic_utility=True)
    return np.array([cost["unconditional"] for cost in costs]) / 2e-4**2


sharing_cases = [(case, sharing_key(case)) for case in (countries, {"gamma": 4, "theta": 1})]
gains_key = (sharing_key(countries | {"theta": 0}) - sharing_cases[0][1]) * endowment_risk**2

# %% question 2a 4
r"""Derive the coefficient of $\sigma^2$ in the true cost, and in the shortcut's."""


# %% solution
def cost_coefficients(gamma, theta):
    """Return the true coefficient and the shortcut's."""
    ### BEGIN SOLUTION
    variance = (1 - theta / 2) ** 2 + (theta / 2) ** 2
    return gamma * variance / 2, (gamma - 1) * variance / 2
    ### END SOLUTION


# %% tests
assert_allclose(cost_coefficients(gamma=1, theta=0), [0.5, 0], atol=1e-9)
### BEGIN HIDDEN TESTS
for case, right in known(sharing_cases):
    assert_allclose(cost_coefficients(**case), right, rtol=1e-5)
### END HIDDEN TESTS

# %% question 2b 2
r"""
Your countries move from autarky to their $\theta$. Keeping only the terms in $\sigma^2$, set
`true_gain` and `shortcut_gain` to the fall in each cost.
"""

# %% solution
### BEGIN SOLUTION
fall = np.subtract(cost_coefficients(countries["gamma"], 0), cost_coefficients(**countries))
true_gain, shortcut_gain = fall * endowment_risk**2
### END SOLUTION

# %% tests
assert abs(true_gain) < 0.01 and abs(shortcut_gain) < 0.01
### BEGIN HIDDEN TESTS
assert_allclose([true_gain, shortcut_gain], known(gains_key), rtol=1e-5)
### END HIDDEN TESTS

# %% question 2c 3
"""
What does the shortcut leave out? Do smaller shocks mend it? Would it be right here if the model
were linearised in levels, and would that be so in general?
"""

# %% answer
r"""
It leaves out the mean of $c_t$, which is minus half its variance and rises when risk is shared.
So it finds a gain of <<gains_key[1]:.4%>> where the truth is <<gains_key[0]:.4%>>. The omitted term
is of order $\sigma^2$, like the one kept, so smaller shocks do not help. In levels it is right
here, because $C_t$ is linear in endowments whose mean is fixed. In general risk moves the means of
levels too, as through precautionary saving, and utility's linear term needs them to order 2.

**Mark scheme.** 1 for the mean. 1 for the equal order. 1 for levels, with the warning.
"""

# %% text
r"""
## 3. Uncertainty as a fall in demand

Take an economy with no capital, so that output is consumption. The variance $s_t^2$ has mean
$\theta$ and persistence $\varphi$, and more of it makes households want to save. In deviations from
the steady state, with $r^n_t$ the nominal interest rate,

$$\hat c_t = E_t\hat c_{t+1} - \frac{1}{\gamma}(\hat r^n_t - E_t\pi_{t+1})
- \frac{\gamma}{2}(s_t^2 - \theta),$$

$$\pi_t = \beta E_t\pi_{t+1} + \zeta\hat c_t, \qquad \hat r^n_t = \phi_\pi\pi_t.$$

The slope $\zeta$ grows without bound as prices become flexible, and $\phi_\pi > 1$.
"""

# %% given
demand = {
    "beta": draw(0.985, 0.995),
    "gamma": draw(2, 5),
    "phi": draw(0.7, 0.9),
    "zeta": draw(0.05, 0.2),
    "phi_pi": draw(1.3, 1.8),
}

# %% key
keynesian = dw.parse("""
    var c infl s2; varexo e; parameters beta gamma phi zeta phi_pi;
    beta = 0.99; gamma = 2; phi = 0.8; zeta = 0.1; phi_pi = 1.5;
    model;
    c = c(+1) - (phi_pi*infl - infl(+1))/gamma - gamma/2*s2;
    infl = beta*infl(+1) + zeta*c;
    s2 = phi*s2(-1) + e;
    end;
    steady_state_model; c = 0; infl = 0; s2 = 0; end;
    shocks; var e; stderr 1; end;
""")


def demand_key(case):
    return keynesian.calibrate(case).solve(order=1).rule().loc["e", ["c", "infl"]].to_numpy()


half = demand_key(demand)[0] / 2
policy_key = optimize.brentq(lambda x: demand_key(demand | {"phi_pi": x})[0] - half, 1.3, 20)

# %% question 3a 4
r"""
Guess $\hat c_t = B_c(s_t^2 - \theta)$ and $\pi_t = B_\pi(s_t^2 - \theta)$, and derive both
coefficients.
"""


# %% solution
def responses(beta, gamma, phi, zeta, phi_pi):
    """Return B_c and B_pi."""
    ### BEGIN SOLUTION
    pass_through = zeta / (1 - beta * phi)
    B_c = -gamma / 2 / (1 - phi + (phi_pi - phi) * pass_through / gamma)
    return B_c, pass_through * B_c
    ### END SOLUTION


# %% tests
assert_allclose(responses(beta=0.99, gamma=2, phi=0, zeta=1, phi_pi=2), [-0.5, -0.5], rtol=1e-5)
### BEGIN HIDDEN TESTS
for case, right in known([(case, demand_key(case)) for case in (demand, demand | {"zeta": 2})]):
    assert_allclose(responses(**case), right, rtol=1e-5)
### END HIDDEN TESTS

# %% question 3b 2
r"""Set `policy_needed` to the $\phi_\pi$ that would halve the fall in your economy's output."""


# %% solution
### BEGIN SOLUTION
def fall_at(phi_pi):
    return responses(**demand | {"phi_pi": phi_pi})[0]


policy_needed = optimize.brentq(lambda x: fall_at(x) - fall_at(demand["phi_pi"]) / 2, 1, 100)
### END SOLUTION

# %% tests
assert policy_needed > demand["phi_pi"]
### BEGIN HIDDEN TESTS
assert_allclose(policy_needed, known(policy_key), rtol=1e-5)
### END HIDDEN TESTS

# %% question 3c 2
r"""
What happens to output and the real interest rate as $\zeta \to \infty$? What could the central bank
add to its rule to get that outcome with sticky prices?
"""

# %% answer
r"""
$B_c \to 0$, and the real rate falls by $\gamma^2(s_t^2 - \theta)/2$, which is just enough to undo
the wish to save. The recession comes from a real rate that falls by less. A rule that adds this
fall in the natural rate to $\phi_\pi\pi_t$ gives $\hat c_t = \pi_t = 0$ at any $\zeta$, so long as
the nominal rate has room to fall.

**Mark scheme.** 1 for the limit of both. 1 for following the natural rate.
"""

# %% text
"""
## 4. How sticky must prices be?

The built-in `sticky_prices` has capital and hours. Its parameter `phi` is the cost of changing
prices, and `e_s` is its volatility shock. Look at the impact of that shock at order 3, from the
stochastic steady state.
"""

# %% given
sticky = {"gamma": draw(4.5, 5.5), "phi_pi": draw(1.4, 1.6), "rho_s": draw(0.87, 0.92)}


# %% key
def threshold_key(name):
    def impact(phi):
        solution = dw.load("sticky_prices").calibrate(sticky | {"phi": phi}).solve(order=3)
        return solution.rule().loc["e_s*σ^2", name]

    return optimize.brentq(impact, 0, 160, rtol=1e-8)


thresholds_key = threshold_key("y"), threshold_key("i")
assert thresholds_key[0] < thresholds_key[1]

# %% question 4a 3
"""
Calibrate it with your `sticky`. Set `phi_output` and `phi_investment` to the values of `phi` at
which the impacts on output `y` and on investment `i` change sign. Both are below 160.
"""


# %% solution
### BEGIN SOLUTION
def impact(phi, name):
    solution = dw.load("sticky_prices").calibrate(sticky | {"phi": phi}).solve(order=3)
    return solution.irf("e_s", periods=1)[name].iloc[0]


phi_output = optimize.brentq(impact, 0, 160, args=("y",), rtol=1e-8)
phi_investment = optimize.brentq(impact, 0, 160, args=("i",), rtol=1e-8)
### END SOLUTION

# %% tests
assert 0 < phi_output < 160 and 0 < phi_investment < 160
### BEGIN HIDDEN TESTS
assert_allclose([phi_output, phi_investment], known(thresholds_key), rtol=1e-5)
### END HIDDEN TESTS

# %% question 4b 3
"""
With flexible prices, why can consumption and hours not both fall on impact? Which variable lets
them with sticky prices? Why does investment need more stickiness to fall than output does?
"""

# %% answer
"""
On impact, capital and productivity are given, so with a constant markup the demand for labour stays
put. Lower consumption raises its supply, and hours rise. With sticky prices, weak demand raises the
markup, which lowers the demand for labour. Output turns at <<thresholds_key[0]:.1f>>. There
consumption is falling and output is not, so investment must still be rising. It turns only at
<<thresholds_key[1]:.1f>>, when lower income and a lower return on capital outweigh the wish to
save.

**Mark scheme.** 1 for the labour market. 1 for the markup. 1 for the resource constraint.
"""
