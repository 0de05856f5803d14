"""# Problem set 6: habits and disasters

For lessons 11 and 12.
"""

# mypy: ignore-errors
import math

import numpy as np
from numpy.testing import assert_allclose
from scipy import optimize

import dsge_widgets as dw
from dsge_widgets.problem_sets.markers import draw, known

# %% text
r"""
## 1. What a habit buys, and what it costs

Each quarter, log consumption grows by $\Delta c_t = \mu + \sigma\varepsilon_t$, with independent
normal shocks. Households take their habit as given, and its strength is $h$, as in the built-in
`jermann`. So

$$M_{t+1} = \beta\left(\frac{C_{t+1} - hC_t}{C_t - hC_{t-1}}\right)^{-\gamma}.$$

Work to first order in $\sigma$. The largest Sharpe ratio is then $\mathrm{sd}_t(m_{t+1})$.
"""

# %% given
economy = {"gamma": draw(2, 5), "mu": draw(0.004, 0.006), "sigma": draw(0.005, 0.008)}
sharpe_target = draw(0.15, 0.22)  # a quarter

# %% key
endowment = dw.parse("""
    var dc m rf; varexo e; parameters h gamma mu sigma;
    h = 0.5; gamma = 2; mu = 0.005; sigma = 0.01;
    model;
    dc = mu + sigma*e;
    m = -gamma*(dc(-1) + log((exp(dc) - h)/(exp(dc(-1)) - h)));
    1 = exp(m(+1) + rf);
    end;
    steady_state_model; dc = mu; m = -gamma*mu; rf = -m; end;
    shocks; var e; stderr 1; end;
""")


def habit_key(case):
    return endowment.calibrate(case).solve(order=1).rule().loc["e", ["m", "rf"]].abs().to_numpy()


habit_cases = [economy | {"h": 0.8}, economy | {"h": 0.4, "mu": 0.05}]
h_key = optimize.brentq(lambda h: habit_key(economy | {"h": h})[0] - sharpe_target, 0.3, 0.97)
rate_key = habit_key(economy | {"h": h_key})[1]

# %% question 1a 4
r"""
Write $m_{t+1} = \log M_{t+1}$ in terms of $\Delta c_{t+1}$ and $\Delta c_t$, and linearise it.
Derive the largest Sharpe ratio and the standard deviation of the risk-free rate, both a quarter.
"""


# %% solution
def habit_prices(h, gamma, mu, sigma):
    """Return the largest Sharpe ratio and the standard deviation of the risk-free rate."""
    ### BEGIN SOLUTION
    surplus = 1 - h * np.exp(-mu)  # the share of consumption that is above the habit
    return gamma * sigma / surplus, gamma * sigma * (1 / surplus - 1)
    ### END SOLUTION


# %% tests
assert_allclose(habit_prices(h=0, gamma=2, mu=0.005, sigma=0.01), [0.02, 0], atol=1e-9)
### BEGIN HIDDEN TESTS
for case, right in known([(case, habit_key(case)) for case in habit_cases]):
    assert_allclose(habit_prices(**case), right, rtol=1e-5)
### END HIDDEN TESTS

# %% question 1b 2
"""
Set `habit_needed` to the $h$ at which the largest Sharpe ratio is your `sharpe_target`, and
`rate_std` to the standard deviation of the quarterly risk-free rate there.
"""

# %% solution
### BEGIN SOLUTION
habit_needed = np.exp(economy["mu"]) * (1 - economy["gamma"] * economy["sigma"] / sharpe_target)
rate_std = habit_prices(habit_needed, **economy)[1]
### END SOLUTION

# %% tests
assert 0 < habit_needed < 1 and rate_std > 0
### BEGIN HIDDEN TESTS
assert_allclose([habit_needed, rate_std], known([h_key, rate_key]), rtol=1e-5)
### END HIDDEN TESTS

# %% question 1c 3
"""
Find a relation between the two results of (a) that does not involve $h$. Explain it by what the
household expects after a bad quarter. How might another kind of habit escape it?
"""

# %% answer
r"""
The rate's standard deviation is the Sharpe bound less $\gamma\sigma$: all that the habit adds to
one, it adds to the other. Here it is <<rate_key:.1%>> a quarter, far above any real rate's. After
a bad quarter marginal utility is high, but the habit catches up at once, so it is expected to fall
back. The household wants to borrow, and the rate jumps. A habit that adjusts slowly makes the rise
in marginal utility last, so that its expected change is small. Precautionary saving that rises in
bad times can offset the rest, as in Campbell and Cochrane (1999).

**Mark scheme.** 1 for the relation. 1 for the expected recovery. 1 for either escape.
"""

# %% text
r"""
## 2. A premium with production

In the built-in `jermann`, consumption is chosen. The parameter `h` is the habit, and `xi` is the
cost of adjusting capital. Rates in `asset_prices()` are annual.
"""

# %% given
production = {"h": draw(0.72, 0.82), "rho": draw(0.97, 0.99), "sigma": draw(0.009, 0.011)}
premium_target = draw(0.015, 0.025)  # a year


# %% key
def impact_key(**changes):
    return dw.load("jermann").calibrate(production | changes).solve(order=1).rule().loc["e"]


def premium_key(**changes):
    """From the covariance of the first-order discount factor and return."""
    impact = impact_key(**changes)
    return -4 * impact["lam"] * impact["payoff"]


xi_key = optimize.brentq(lambda xi: premium_key(xi=xi) - premium_target, 0.1, 6)
alone_key = premium_key(xi=0), premium_key(xi=xi_key, h=0)
assert (impact_key(xi=xi_key, h=0) / impact_key(xi=xi_key))[["lam", "i", "q"]].between(0, 1).all()

# %% question 2a 3
"""
Calibrate it with your `production`. Set `xi_needed` to the `xi` at which the risk premium at order
2 is your `premium_target`.
"""


# %% solution
### BEGIN SOLUTION
def premium_at(**changes):
    solution = dw.load("jermann").calibrate(production | changes).solve(order=2)
    return solution.asset_prices().loc["risk_premium", "mean"]


xi_needed = optimize.brentq(lambda xi: premium_at(xi=xi) - premium_target, 0.1, 6)
### END SOLUTION

# %% tests
assert 0 < xi_needed < 6
### BEGIN HIDDEN TESTS
assert_allclose(xi_needed, known(xi_key), rtol=1e-5)
### END HIDDEN TESTS

# %% question 2b 2
"""
From that economy, take away one ingredient at a time. Set `habit_alone` to the premium with no
adjustment costs, and `costs_alone` to the premium with no habit.
"""

# %% solution
### BEGIN SOLUTION
habit_alone, costs_alone = premium_at(xi=0), premium_at(xi=xi_needed, h=0)
### END SOLUTION

# %% tests
assert max(habit_alone, costs_alone) < premium_target
### BEGIN HIDDEN TESTS
assert_allclose([habit_alone, costs_alone], known(alone_key), rtol=1e-5)
### END HIDDEN TESTS

# %% question 2c 3
r"""
At order 2 the premium is $-\mathrm{cov}_t(m_{t+1}, r_{t+1})$. Use that to explain both numbers. Why
was the habit enough for a high Sharpe ratio in problem 1, and not here?
"""

# %% answer
r"""
With no adjustment costs the premium is <<alone_key[0]:.4%>>. The price of capital is fixed at one,
so the return hardly moves. With no habit it is <<alone_key[1]:.2%>>: marginal utility moves less,
and since the household is content to let consumption take the shock, so do investment and $q$. In
problem 1 the risk in consumption was given. Here a household with a habit smooths consumption
through investment, which calms $m$, unless adjustment costs stop it.

**Mark scheme.** 1 for the fixed price of capital. 1 for the case with no habit. 1 for the smoothing
of consumption that is chosen.
"""

# %% text
r"""
## 3. Disasters, one cumulant at a time

Each year, log consumption grows by $\mu + \sigma\varepsilon_t$, plus $\log(1 - b)$ with probability
$p$. Let $\mathcal{K}(\zeta) = \log E e^{\zeta\Delta c} = \sum_j \kappa_j\zeta^j/j!$. With power
utility, the premium on a claim to consumption is

$$\mathcal{K}(1) + \mathcal{K}(-\gamma) - \mathcal{K}(1 - \gamma),$$

and perturbation of order $n$ keeps $\kappa_1$ to $\kappa_n$.
"""

# %% given
disasters = {
    "gamma": draw(3, 4),
    "sigma": draw(0.015, 0.025),
    "p": draw(0.01, 0.02),
    "b": draw(0.25, 0.35),
}


# %% key
def order_key(n):
    solution = dw.load("disasters").calibrate(disasters).solve(order=n)
    return solution.asset_prices().loc["risk_premium", "mean"]


def mixed_key(spread, gamma, sigma, p, b):
    shocks, weights = np.polynomial.hermite_e.hermegauss(20)
    G = np.outer([1, 1 - b - spread, 1 - b + spread], np.exp(sigma * shocks)).ravel()
    odds = np.outer([1 - p, p / 2, p / 2], weights / weights.sum()).ravel()
    return np.log((odds @ G) * (odds @ G**-gamma) / (odds @ G ** (1 - gamma)))


sizes_key = mixed_key(0, **disasters), mixed_key(0.2, **disasters)
radius_key = abs(complex(np.log(1 / disasters["p"] - 1), np.pi) / np.log(1 - disasters["b"]))

# %% question 3a 5
r"""
Derive the premium at any order $n$. Cumulants of independent variables add. For any variable $X$,
they follow from its moments by
$\kappa_n = E X^n - \sum_{j=1}^{n-1}\binom{n-1}{j-1}\kappa_j E X^{n-j}$.
"""


# %% solution
def premium_at_order(n, gamma, sigma, p, b):
    """Return the premium that keeps the first n cumulants."""
    ### BEGIN SOLUTION
    moment = p * np.log(1 - b) ** np.arange(n + 1)
    kappa = np.zeros(n + 2)
    for i in range(1, n + 1):
        lower = sum(math.comb(i - 1, j - 1) * kappa[j] * moment[i - j] for j in range(1, i))
        kappa[i] = moment[i] - lower
    kappa[2] += sigma**2
    return sum(
        kappa[j] * (1 + (-gamma) ** j - (1 - gamma) ** j) / math.factorial(j)
        for j in range(2, n + 1)
    )
    ### END SOLUTION


# %% tests
# With no disasters, order 2 is exact.
assert_allclose(premium_at_order(4, gamma=3, sigma=0.1, p=0, b=0.3), 0.03, rtol=1e-5)
### BEGIN HIDDEN TESTS
for n, case, right in known([(n, disasters, order_key(n)) for n in (2, 3, 6)]):
    assert_allclose(premium_at_order(n, **case), right, rtol=1e-5)
### END HIDDEN TESTS

# %% question 3b 3
r"""
Set `one_size` to your exact premium. Set `two_sizes` to the exact premium when a disaster is as
likely as before, but its size is $b - 0.2$ or $b + 0.2$ with equal probability.
"""


# %% solution
### BEGIN SOLUTION
def exact_premium(spread, gamma, sigma, p, b):
    def K(zeta):
        disaster = ((1 - b - spread) ** zeta + (1 - b + spread) ** zeta) / 2
        return (sigma * zeta) ** 2 / 2 + np.log(1 - p + p * disaster)

    return K(1) + K(-gamma) - K(1 - gamma)


one_size, two_sizes = exact_premium(0, **disasters), exact_premium(0.2, **disasters)
### END SOLUTION

# %% tests
assert 0 < one_size < 1 and 0 < two_sizes < 1
### BEGIN HIDDEN TESTS
assert_allclose([one_size, two_sizes], known(sizes_key), rtol=1e-5)
### END HIDDEN TESTS

# %% question 3c 3
r"""
What does (b) say about calibrating $b$ to the average disaster? With one size, find the complex
$\zeta$ nearest zero at which $\mathcal{K}$ is singular. Above which $\gamma$ do your orders fail to
converge?
"""

# %% answer
r"""
The average disaster understates the premium, <<sizes_key[0]:.2%>> against <<sizes_key[1]:.2%>>,
because $b[(1 - b)^{-\gamma} - 1]$ is convex: the worst disasters set the price. $\mathcal{K}$ is
singular where $1 - p + p(1 - b)^\zeta = 0$, which is nearest zero at
$\zeta = [\log((1 - p)/p) \pm i\pi]/\log(1 - b)$. The series for $\mathcal{K}(-\gamma)$ diverges
once $\gamma$ passes that point's modulus, <<radius_key:.1f>>, although the formula for the exact
premium stays finite.

**Mark scheme.** 1 for convexity. 1 for the singularity. 1 for its modulus as the limit on $\gamma$.
"""
