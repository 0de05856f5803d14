"""# Problem set 4: pruning and the moving average

For lessons 6 and 7.
"""

# mypy: ignore-errors
import numpy as np
from numpy.testing import assert_allclose
from scipy import optimize

import dsge_widgets as dw
from dsge_widgets.problem_sets.markers import draw, known

# %% text
r"""
All three problems use one rule, small enough for a pencil. With independent standard normal shocks
and $0 < h_k < 1$,

$$\hat k_t = h_k\hat k_{t-1} + \tfrac12 h_{kk}\hat k_{t-1}^2 + \tfrac16 h_{kkk}\hat k_{t-1}^3
+ \sigma\varepsilon_t.$$

Its pruned path is $k^{(1)}_t + k^{(2)}_t + \dots$, where $k^{(j)}_t$ is proportional to $\sigma^j$.
"""

# %% given
rule = {"h_k": draw(0.8, 0.92), "h_kk": draw(0.2, 0.4), "sigma": draw(0.05, 0.1)}
cubic_rule = rule | {"h_kkk": draw(0.2, 0.5)}


# %% key
def solved(order, h_k, h_kk, sigma, h_kkk=0):
    return dw.parse(f"""
        var k; varexo e;
        model; k = {h_k}*k(-1) + ({h_kk})/2*k(-1)^2 + {h_kkk}/6*k(-1)^3 + {sigma}*e; end;
        steady_state_model; k = 0; end; shocks; var e; stderr 1; end;
    """).solve(order=order)


def path_key(shocks, case):
    return solved(3, **case).simulate(np.array(shocks)[:, None], scheme="pruned")["k"]


def drift(size):
    """The change in the period after one shock, which keeps its sign from then on."""
    return np.diff(cubic.simulate([[size], [0]], scheme="unpruned")["k"])[0]


cubic, quadratic = solved(3, **cubic_rule), solved(2, **rule)
cases = [rule, rule | {"h_k": 0.5, "h_kk": -1.5}]
some_shocks = [3.0, 1.5, -0.5, 2.0, 0.0, -1.0, 0.5]
shock_key = optimize.brentq(drift, 0.1, 100)

# %% text
"""## 1. Pruning at order 3"""

# %% question 1a 4
"""
Derive the recursions of the first three parts, and simulate their sum. Each part is zero before the
first shock.
"""


# %% solution
def pruned(shocks, h_k, h_kk, h_kkk, sigma):
    """Return the pruned path of order 3, with one value for each shock."""
    ### BEGIN SOLUTION
    first = second = third = 0.0
    path = []
    for shock in shocks:
        third = h_k * third + h_kk * first * second + h_kkk * first**3 / 6
        second = h_k * second + h_kk * first**2 / 2
        first = h_k * first + sigma * shock
        path.append(first + second + third)
    return np.array(path)
    ### END SOLUTION


# %% tests
# For two periods there is nothing to prune.
assert_allclose(pruned([1, 0], h_k=0.5, h_kk=2, h_kkk=6, sigma=0.1), [0.1, 0.061], rtol=1e-5)
### BEGIN HIDDEN TESTS
shocks, case, right = known((some_shocks, cubic_rule, path_key(some_shocks, cubic_rule)))
assert_allclose(pruned(shocks, **case), right, rtol=1e-5)
### END HIDDEN TESTS

# %% question 1b 2
r"""
Your `cubic_rule` starts from zero, meets one positive shock, and none after it. Set `fatal_shock`
to the value of $\varepsilon$ above which the *unpruned* path explodes.
"""

# %% solution
### BEGIN SOLUTION
fixed_points = np.roots([cubic_rule["h_kkk"] / 6, rule["h_kk"] / 2, rule["h_k"] - 1])
fatal_shock = fixed_points.max() / rule["sigma"]
### END SOLUTION

# %% tests
assert 1 < fatal_shock < 100
### BEGIN HIDDEN TESTS
assert_allclose(fatal_shock, known(shock_key), rtol=1e-5)
### END HIDDEN TESTS

# %% question 1c 3
"""
Why does the pruned path return to zero after a shock of any size? A colleague says that a shock as
large as `fatal_shock` is too rare to worry about: reply. If this cubic were the true model, and not
an approximation, what would pruning hide?
"""

# %% answer
r"""
Each part is an AR(1) with the stable root $h_k$, driven only by lower parts, so they die out one
after another. No single shock of <<shock_key:.1f>> standard deviations is needed: a run of ordinary
ones reaches the unstable fixed point too, and with normal shocks some run does so with probability
one. If the cubic were the truth, the explosions would be real, and pruning would report the moments
of a stationary distribution that does not exist.

**Mark scheme.** 1 for the triangular system. 1 for runs of shocks. 1 for the hidden instability.
"""

# %% text
r"""
## 2. Moments with no simulation

Now stop at order 2, with the path $k^{(1)}_t + k^{(2)}_t$. If two variables are jointly normal with
mean zero, the covariance of their squares is twice the square of their covariance.
"""


# %% key
def moments_key(case):
    mean, std = solved(2, **case).moments().loc["k", ["mean", "std"]]
    return mean, std**2


# The ratio of the two parts' variances is proportional to sigma squared.
odds = moments_key(rule)[1] / moments_key(rule | {"h_kk": 0})[1] - 1
sigma_key = rule["sigma"] / np.sqrt(9 * odds)

# %% question 2a 5
"""Derive the long-run mean and variance of that path."""


# %% solution
def pruned_moments(h_k, h_kk, sigma):
    """Return the mean and the variance."""
    ### BEGIN SOLUTION
    first = sigma**2 / (1 - h_k**2)
    # The second part is an AR(1) whose input has autocorrelations h_k**(2 j). The two parts are
    # uncorrelated, because odd moments are zero.
    second = (h_kk * first) ** 2 / 2 * (1 + h_k**3) / ((1 - h_k**2) * (1 - h_k**3))
    return h_kk * first / (2 * (1 - h_k)), first + second
    ### END SOLUTION


# %% tests
assert_allclose(pruned_moments(h_k=0, h_kk=2, sigma=0.1), [0.01, 0.0102], rtol=1e-5)
### BEGIN HIDDEN TESTS
for case, right in known([(case, moments_key(case)) for case in cases]):
    assert_allclose(pruned_moments(**case), right, rtol=1e-5)
### END HIDDEN TESTS

# %% question 2b 2
r"""
Keep your $h_k$ and $h_{kk}$. Set `sigma_tenth` to the $\sigma$ at which $k^{(2)}$ accounts for a
tenth of the path's variance.
"""


# %% solution
### BEGIN SOLUTION
def first_share(sigma):
    return sigma**2 / (1 - rule["h_k"] ** 2) / pruned_moments(rule["h_k"], rule["h_kk"], sigma)[1]


sigma_tenth = optimize.brentq(lambda sigma: first_share(sigma) - 0.9, 1e-4, 10)
### END SOLUTION

# %% tests
assert 0 < sigma_tenth < 1
### BEGIN HIDDEN TESTS
assert_allclose(sigma_tenth, known(sigma_key), rtol=1e-5)
### END HIDDEN TESTS

# %% question 2c 2
r"""
Your variance has a term in $\sigma^4$. Is it the whole term in $\sigma^4$ that higher orders would
give? Would it be if $h_{kkk} = 0$?
"""

# %% answer
r"""
No. Twice the covariance of $k^{(1)}$ and $k^{(3)}$ is also of order $\sigma^4$, and needs order 3.
It remains with $h_{kkk} = 0$, because $h_{kk}k^{(1)}k^{(2)}$ still drives $k^{(3)}$. So the
variance at order 2 is right only up to $\sigma^2$, like that at order 1.

**Mark scheme.** 1 for the missing covariance. 1 for the cross product in $k^{(3)}$.
"""

# %% text
r"""
## 3. Two shocks together

As a function of past shocks, the second part is

$$k^{(2)}_t = \tfrac12\sum_{i=0}^\infty\sum_{j=0}^\infty
\chi_{ij}\,\varepsilon_{t-i}\,\varepsilon_{t-j}, \qquad \chi_{ij} = \chi_{ji}.$$
"""


# %% key
def kernel_key(case):
    return solved(2, **case).kernel("k", "e", "e", lags=4).to_numpy()


cross_key = quadratic.sequence_response([(0, "e", 2), (4, "e", 2)], periods=60)["cross"]["k"].max()

# %% question 3a 4
r"""Derive the kernel $\chi_{ij}$."""


# %% solution
def kernel(i, j, h_k, h_kk, sigma):
    """Return the kernel at the whole numbers i and j."""
    ### BEGIN SOLUTION
    # Both shocks are in the first part at t - n, whose square then decays for n - 1 periods.
    return h_kk * sigma**2 * sum(h_k ** (i + j - n - 1) for n in range(1, min(i, j) + 1))
    ### END SOLUTION


# %% tests
assert_allclose([kernel(i, i, h_k=0.5, h_kk=2, sigma=0.1) for i in (0, 1)], [0, 0.02], atol=1e-9)
### BEGIN HIDDEN TESTS
for case, right in known([(case, kernel_key(case)) for case in cases]):
    table = [[kernel(i, j, **case) for j in range(4)] for i in range(4)]
    assert_allclose(table, right, rtol=1e-5, atol=1e-12)
### END HIDDEN TESTS

# %% question 3b 2
r"""
Two shocks of $\varepsilon = 2$ strike your `rule`, at dates 0 and 4. At order 2 the path exceeds
the sum of the responses to each shock alone. Set `largest_excess` to the peak of that excess.
"""

# %% solution
### BEGIN SOLUTION
largest_excess = max(2 * 2 * kernel(t, t - 4, **rule) for t in range(4, 100))
### END SOLUTION

# %% tests
assert 0 < largest_excess < 1
### BEGIN HIDDEN TESTS
assert_allclose(largest_excess, known(cross_key), rtol=1e-5)
### END HIDDEN TESTS

# %% question 3c 3
"""
Use the kernel to compare, at order 2 and for your rule: the responses to a positive and a negative
shock; the response to a shock after a boom and after a slump; and the response from rest with its
average over all histories.
"""

# %% answer
r"""
A shock $\varepsilon$ adds $\tfrac12\chi_{ii}\varepsilon^2 \ge 0$ whatever its sign, so a boom is
larger and longer than the matching slump. Earlier shocks add
$\varepsilon\sum_{j > i}\chi_{ij}\varepsilon_{t-j}$. The kernel is positive, so after the impact the
response is stronger following a boom, and weaker following a slump. That term is linear in the
other shocks and has mean zero, so the average response is the response from rest.

**Mark scheme.** 1 for the diagonal. 1 for the terms off it, with their sign. 1 for the average.
"""
