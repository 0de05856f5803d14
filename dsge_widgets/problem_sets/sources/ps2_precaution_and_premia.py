"""# Problem set 2: precautionary saving and risk premia

For lessons 2 and 3.
"""

# mypy: ignore-errors
import numpy as np
from numpy.testing import assert_allclose
from scipy import optimize

import dsge_widgets as dw
from dsge_widgets.problem_sets.markers import draw, known

# %% text
r"""
## 1. Is a higher mean precaution?

In the growth model, $a_t = \rho a_{t-1} + \sigma\varepsilon_t$, and the second-order rule for log
capital is

$$\hat k_t = h_k \hat k_{t-1} + h_a a_t + \tfrac12\big(h_{kk}\hat k_{t-1}^2
+ 2h_{ka}\hat k_{t-1}a_t + h_{aa}a_t^2 + h_{\sigma\sigma}\sigma^2\big).$$

The function below gives the six derivatives for a calibration.
"""

# %% given
growth = {"gamma": draw(4, 8), "rho": draw(0.9, 0.96), "sigma": draw(0.007, 0.015)}


def derivatives(calibration):
    solution = dw.load("growth").calibrate(calibration).solve(order=2)
    rule = solution.rule("sgu", derivatives=True, sigma=calibration["sigma"])["k"]
    terms = {"k": "k(-1)", "a": "a", "kk": "k(-1)^2", "ka": "k(-1)*a", "aa": "a^2", "σσ": "σ^2"}
    return {name: float(rule[term]) for name, term in terms.items()}


derivatives(growth)


# %% key
def centres_key(case):
    solution = dw.load("growth").calibrate(case).solve(order=2)
    centres = solution.stochastic_steady_state, solution.ergodic_mean
    return [(centre - solution.steady_state)["k"] for centre in centres]


growth_cases = [
    ((derivatives(case), case["rho"], case["sigma"]), centres_key(case))
    for case in (growth, growth | {"rho": 0.5, "delta": 0.2})
]
share_key = np.divide(*centres_key(growth))

# %% question 1a 5
r"""
Derive the stochastic steady state of $\hat k$ and its long-run mean, each up to terms in
$\sigma^2$. To that accuracy, the second moments that you need are those of the first-order rule.
Mind the dates: $\hat k_{t-1}$ and $a_t$ are correlated.
"""


# %% solution
def centres(h, rho, sigma):
    """Return the stochastic steady state and the mean. h is a result of derivatives()."""
    ### BEGIN SOLUTION
    aa = sigma**2 / (1 - rho**2)
    ka = rho * h["a"] * aa / (1 - rho * h["k"])  # E[k(t-1) a(t)]
    kk = (h["a"] ** 2 * aa + 2 * h["k"] * h["a"] * ka) / (1 - h["k"] ** 2)
    rest = h["σσ"] * sigma**2 / 2 / (1 - h["k"])
    return rest, rest + (h["kk"] * kk + 2 * h["ka"] * ka + h["aa"] * aa) / 2 / (1 - h["k"])
    ### END SOLUTION


# %% tests
easy = {"k": 0.5, "a": 1, "kk": 0, "ka": 0, "aa": 2, "σσ": 1}
assert_allclose(centres(easy, rho=0, sigma=0.1), [0.01, 0.03], rtol=1e-5)
### BEGIN HIDDEN TESTS
for case, right in known(growth_cases):
    assert_allclose(centres(*case), right, rtol=1e-5)
### END HIDDEN TESTS

# %% question 1b 2
r"""
In your economy, what share of the mean of $\hat k$ would remain if the shocks were feared but never
came? Call it `feared_share`.
"""

# %% solution
### BEGIN SOLUTION
rest, mean = centres(derivatives(growth), growth["rho"], growth["sigma"])
feared_share = rest / mean
### END SOLUTION

# %% tests
assert 0 < feared_share < 2
### BEGIN HIDDEN TESTS
assert_allclose(feared_share, known(share_key), rtol=1e-5)
### END HIDDEN TESTS

# %% question 1c 3
r"""
A paper reports $E[K]/\bar K - 1$ from a long simulation, and calls it precautionary saving. Name
two other things that this number holds. What does the same measure give in Brock and Mirman's
economy, and what does that show? Would smaller shocks cure the problem?
"""

# %% answer
r"""
It also holds the effect of realised shocks passing through a curved rule (here the feared share of
the log's mean is <<share_key:.3f>>), and Jensen's term, half the variance of $k$, in going from the
log to the level. In Brock and Mirman's economy the rule does not depend on risk, yet
$E[K]/\bar K = \exp(\mathrm{var}(k)/2) > 1$: the measure finds precaution where there is none. All
three parts are proportional to $\sigma^2$, so smaller shocks leave their shares as they are.

**Mark scheme.** 1 for both other parts. 1 for the counterexample. 1 for the common order.
"""

# %% text
r"""
## 2. Two puzzles and three parameters

Each year, log consumption grows by $\Delta c_{t+1} = \mu + \sigma\varepsilon_{t+1}$, and a stock's
log dividend by $\mu + \lambda\sigma\varepsilon_{t+1}$, with the same independent normal shocks.
Utility is Epstein–Zin, so

$$M_{t+1} = \beta \left(\frac{C_{t+1}}{C_t}\right)^{-1/\psi}
\left(\frac{V_{t+1}}{W_t}\right)^{1/\psi - \gamma},
\qquad W_t = \big(E_t V_{t+1}^{1-\gamma}\big)^{1/(1-\gamma)}.$$

Take it that utility and the stock's price are finite. Then $V_t/C_t$ and $P_t/D_t$ are constant.
"""

# %% given
economy = {"mu": draw(0.017, 0.02), "sigma": draw(0.03, 0.04), "leverage": draw(2.5, 3.5)}
targets = {"rate": draw(0.008, 0.012), "premium": draw(0.05, 0.07)}


# %% key
def prices_key(beta, gamma, psi, mu, sigma, leverage):
    shocks, weights = np.polynomial.hermite_e.hermegauss(30)
    weights = weights / weights.sum()
    G, dividend = np.exp(mu + sigma * shocks), np.exp(leverage * sigma * shocks)
    W = (weights @ G ** (1 - gamma)) ** (1 / (1 - gamma))
    M = beta * G ** (-1 / psi) * (G / W) ** (1 / psi - gamma)
    rate = -np.log(weights @ M)
    return rate, np.log(weights @ dividend / (weights @ (M * dividend))) - rate


def miss(beta, gamma, psi):
    return np.subtract(prices_key(beta, gamma, psi, **economy), list(targets.values()))


price_cases = [economy | {"beta": 0.98, "gamma": 8, "psi": psi} for psi in (0.4, 1.5)]
gamma_key = optimize.brentq(lambda gamma: miss(0.99, gamma, 1)[1], 2, 50)
beta_key = optimize.brentq(lambda beta: miss(beta, gamma_key, 1 / gamma_key)[0], 0.5, 2)
psi_key = optimize.brentq(lambda psi: miss(0.99, gamma_key, psi)[0], 0.05, 20)
adjusted = economy["mu"] + (1 - gamma_key) * economy["sigma"] ** 2 / 2
assert beta_key > 1 and np.log(0.99) + (1 - 1 / psi_key) * adjusted < 0  # Utility is finite.

# %% question 2a 4
r"""Derive $r^f = -\log E_t M_{t+1}$ and the premium $\log E_t R_{t+1} - r^f$."""


# %% solution
def rate_and_premium(beta, gamma, psi, mu, sigma, leverage):
    """Return the risk-free rate and the premium."""
    ### BEGIN SOLUTION
    rate = -np.log(beta) + mu / psi + ((1 - gamma) / psi - gamma) * sigma**2 / 2
    return rate, gamma * leverage * sigma**2
    ### END SOLUTION


# %% tests
# Log utility, and a claim to consumption.
assert_allclose(rate_and_premium(np.exp(-0.03), 1, 1, 0.02, 0.1, 1), [0.045, 0.01], rtol=1e-5)
### BEGIN HIDDEN TESTS
for case, right in known([(case, prices_key(**case)) for case in price_cases]):
    assert_allclose(rate_and_premium(**case), right, rtol=1e-5)
### END HIDDEN TESTS

# %% question 2b 3
r"""
Match your `targets`. Set `gamma_needed` to the risk aversion that gives the premium. At that risk
aversion, set `beta_power` to the $\beta$ that gives the rate under power utility, and `psi_needed`
to the $\psi$ that gives it under Epstein–Zin utility with $\beta = 0.99$.
"""

# %% solution
### BEGIN SOLUTION
mu, variance = economy["mu"], economy["sigma"] ** 2
gamma_needed = targets["premium"] / (economy["leverage"] * variance)
beta_power = np.exp(gamma_needed * mu - gamma_needed**2 * variance / 2 - targets["rate"])
adjusted_growth = mu + (1 - gamma_needed) * variance / 2
psi_needed = adjusted_growth / (targets["rate"] + np.log(0.99) + gamma_needed * variance / 2)
### END SOLUTION

# %% tests
assert min(gamma_needed, beta_power, psi_needed) > 0
### BEGIN HIDDEN TESTS
right = known([gamma_key, beta_key, psi_key])
assert_allclose([gamma_needed, beta_power, psi_needed], right, rtol=1e-5)
### END HIDDEN TESTS

# %% question 2c 3
r"""
Which of your numbers shows the equity premium puzzle, and which the risk-free rate puzzle? Which
puzzle does Epstein–Zin utility solve here? What would have to change about consumption for it to
help with the other?
"""

# %% answer
r"""
$\gamma = <<gamma_key:.1f>>$ is the premium puzzle: far more risk aversion than choices among
gambles suggest. $\beta = <<beta_key:.3f>>$, above one, is the rate puzzle: a household so unwilling
to substitute would borrow against growth unless it preferred the future. Epstein–Zin utility solves
only that one, by freeing $\psi$ (<<psi_key:.2f>>) from $1/\gamma$. With independent growth,
$V_{t+1}$ moves one for one with $C_{t+1}$, and the premium is that of power utility. Growth, or its
variance, must be persistent, so that news about the future moves $V/C$ and is priced.

**Mark scheme.** 1 for both puzzles. 1 for the rate puzzle only, with the reason. 1 for persistence.
"""

# %% text
r"""
## 3. The real yield curve

Now utility is power utility, and log consumption growth is
$x_t = (1 - \rho)\mu + \rho x_{t-1} + \sigma\varepsilon_t$. A bond that pays one unit of goods in
$n$ years costs $P^n_t = \beta^n E_t \exp[-\gamma(x_{t+1} + \dots + x_{t+n})]$, and its yield is
$-\log(P^n_t)/n$.
"""

# %% given
bonds = {
    "beta": draw(0.96, 0.98),
    "gamma": draw(2, 4),
    "mu": draw(0.015, 0.02),
    "rho": draw(0.2, 0.5),
    "sigma": draw(0.015, 0.025),
}


# %% key
def curve_key(case, n):
    return dw.load("burnside").calibrate(case).solve(order=2).yield_curve(n).to_numpy()


curve = curve_key(bonds, 60)
slope_key = 60 * curve[59] - 59 * curve[58] - curve[0]  # Forward rates reach the limit quickly.

# %% question 3a 3
r"""Derive the yields when $x_t = \mu$."""


# %% solution
def yields(n, beta, gamma, mu, rho, sigma):
    """Return an array of the yields at maturities 1 to n."""
    ### BEGIN SOLUTION
    maturity = np.arange(1, n + 1)
    variance = sigma**2 * np.cumsum(((1 - rho**maturity) / (1 - rho)) ** 2)
    return -np.log(beta) + gamma * mu - gamma**2 * variance / (2 * maturity)
    ### END SOLUTION


# %% tests
# With independent growth the curve is flat.
assert_allclose(yields(3, np.exp(-0.03), gamma=2, mu=0.02, rho=0, sigma=0.1), [0.05] * 3, rtol=1e-5)
### BEGIN HIDDEN TESTS
for case, right in known([(case, curve_key(case, 6)) for case in (bonds, bonds | {"rho": -0.5})]):
    assert_allclose(yields(6, **case), right, rtol=1e-5)
### END HIDDEN TESTS

# %% question 3b 2
r"""Set `long_slope` to the limit of your yield as $n \to \infty$, less the one-year yield."""

# %% solution
### BEGIN SOLUTION
long_slope = (bonds["gamma"] * bonds["sigma"]) ** 2 / 2 * (1 - 1 / (1 - bonds["rho"]) ** 2)
### END SOLUTION

# %% tests
assert abs(long_slope) < 0.05
### BEGIN HIDDEN TESTS
assert_allclose(long_slope, known(slope_key), rtol=1e-5)
### END HIDDEN TESTS

# %% question 3c 2
"""
Explain the slope's sign by what a long bond's price does in a bad year. What kind of process for
consumption would reverse it?
"""

# %% answer
r"""
The slope is <<100 * slope_key:.3f>> points. With $\rho > 0$ a bad year foretells slow growth, so
rates fall and long bonds gain just when marginal utility is high. They are insurance, and yield
less. If consumption tends to recover, as with $\rho < 0$, rates rise in a bad year, long bonds
lose, and the curve slopes up.

**Mark scheme.** 1 for the hedge. 1 for negatively correlated growth, or a level that reverts.
"""
