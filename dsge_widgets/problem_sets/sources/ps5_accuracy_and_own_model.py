"""# Problem set 5: accuracy, and a model of your own

For lesson 8, the explorer, and the page on your own model.
"""

# mypy: ignore-errors
import numpy as np
from numpy.testing import assert_allclose

import dsge_widgets as dw
from dsge_widgets.problem_sets.markers import draw, known

# %% text
r"""
## 1. A small residual and a large mistake

In the built-in `burnside`, log growth is $x_t = (1 - \rho)\mu + \rho x_{t-1} + \sigma\varepsilon_t$
with normal shocks. A rule $g(x_t)$ for the price–dividend ratio, which the file calls `y`, has the
Euler error

$$\mathcal{E}(x_t) = 1
- \frac{\beta E_t\big[e^{(1 - \gamma)x_{t+1}}\big(1 + g(x_{t+1})\big)\big]}{g(x_t)}.$$
"""

# %% given
tree = {
    "beta": draw(0.95, 0.97),
    "gamma": draw(3, 4),
    "mu": draw(0.015, 0.02),
    "rho": draw(0.2, 0.4),
    "sigma": draw(0.03, 0.04),
}


# %% key
def error_key(g, x, beta, gamma, mu, rho, sigma):
    """For a quadratic g in x - mu: the exponential only shifts the mean of a normal."""
    mean = mu + rho * (x - mu)
    discount = beta * np.exp((1 - gamma) * mean + ((1 - gamma) * sigma) ** 2 / 2)
    following = np.polyval(g, mean + (1 - gamma) * sigma**2 - mu) + g[0] * sigma**2
    return 1 - discount * (1 + following) / np.polyval(g, x - mu)


burnside = dw.load("burnside").calibrate(tree)
terms = burnside.solve(order=2).rule("sgu")["y"]
quadratic = [terms["x^2"], terms["x"], terms["steady state"] + terms["σ^2"]]
errors_key = (
    error_key(quadratic, tree["mu"], **tree),
    1 - burnside.solve(method="exact").stochastic_steady_state["y"] / quadratic[2],
)
error_cases = [(x, tree, error_key([40, -9, 12], x, **tree)) for x in (-0.05, 0.1)]
assert errors_key[1] / errors_key[0] > 1 + quadratic[2]

# %% question 1a 4
"""
Derive a formula for the error by Gauss–Hermite quadrature with 15 nodes, and code it. NumPy's
`np.polynomial.hermite_e.hermegauss` gives nodes and weights; look at what the weights add up to.
"""


# %% solution
def euler_error(g, x, beta, gamma, mu, rho, sigma):
    """Return the error at the number x. The function g takes a number or an array."""
    ### BEGIN SOLUTION
    nodes, weights = np.polynomial.hermite_e.hermegauss(15)
    following = (1 - rho) * mu + rho * x + sigma * nodes
    payoff = np.exp((1 - gamma) * following) * (1 + g(following))
    return 1 - beta * np.average(payoff, weights=weights) / g(x)
    ### END SOLUTION


# %% tests
# With log utility the true ratio is 19, and this rule says 10.
easy = {"beta": 0.95, "gamma": 1, "mu": 0.02, "rho": 0.5, "sigma": 0.03}
assert_allclose(euler_error(lambda x: 10 + 0 * x, 0.02, **easy), -0.045, rtol=1e-5)
### BEGIN HIDDEN TESTS
trial = np.poly1d([40, -9, 12])(np.poly1d([1, -known(tree["mu"])]))
for x, case, right in known(error_cases):
    assert_allclose(euler_error(trial, x, **case), right, rtol=1e-5)
### END HIDDEN TESTS

# %% question 1b 3
r"""
Let $g$ be the second-order rule of your tree; `solution.rule("sgu")` has its coefficients, in
$x_t - \mu$. At $x_t = \mu$, set `residual` to its Euler error, and `mistake` to one less the ratio
of the true price to the rule's.
"""

# %% solution
### BEGIN SOLUTION
model = dw.load("burnside").calibrate(tree)
rule = model.solve(order=2).rule("sgu")["y"]


def second_order(x):
    gap = x - tree["mu"]
    return rule["steady state"] + rule["σ^2"] + rule["x"] * gap + rule["x^2"] * gap**2


residual = euler_error(second_order, tree["mu"], **tree)
mistake = 1 - model.solve(method="exact").stochastic_steady_state["y"] / second_order(tree["mu"])
### END SOLUTION

# %% tests
assert abs(residual) < 0.1 and abs(mistake) < 0.5
### BEGIN HIDDEN TESTS
assert_allclose([residual, mistake], known(errors_key), rtol=1e-5)
### END HIDDEN TESTS

# %% question 1c 3
r"""
Why is the mistake so much the larger? With $\rho = 0$ and a constant rule, write it in
terms of $\mathcal{E}$ and the true price–dividend ratio. What follows for comparing the Euler
errors of a monthly model and an annual one?
"""

# %% answer
r"""
With $\rho = 0$, the true ratio solves $P/D = B(1 + P/D)$ for a constant $B$. Then
$\mathcal{E} = (1 - B)(1 - (P/D)/g)$, so the mistake is $\mathcal{E}(1 + P/D)$. The same error is
made in every period of the asset's life, and they add up. Here the mistake is
<<errors_key[1] / errors_key[0]:.1f>> times the residual, even more than the
<<1 + quadratic[2]:.1f>> of that formula, because the errors at other values of $x_t$ count too. In
a monthly model $P/D$ is twelve times as large, so an equal Euler error means about twelve times the
mistake.

**Mark scheme.** 1 for the formula. 1 for errors that add up. 1 for the length of the period.
"""

# %% text
r"""
## 2. Working capital harder

A planner maximises $E_0\sum_t\beta^t C_t^{1-\gamma}/(1 - \gamma)$, and chooses in each period how
hard to use capital, $U_t$. Harder use wears it out:

$$Y_t = e^{a_t}(U_t K_{t-1})^\alpha, \qquad
C_t + K_t = Y_t + \Big[1 - \delta - \frac{B}{\eta}\big(U_t^\eta - 1\big)\Big]K_{t-1},$$

with $\eta > 1$ and $a_t = \rho a_{t-1} + \sigma\varepsilon_t$. The constant $B$ is such that
$\bar U = 1$.
"""

# %% given
economy = {
    "alpha": draw(0.3, 0.4),
    "beta": draw(0.985, 0.995),
    "delta": draw(0.02, 0.03),
    "gamma": draw(4, 8),
    "eta": draw(1.3, 1.8),
    "rho": draw(0.9, 0.96),
    "sigma": draw(0.007, 0.012),
}

# %% key
# Use is solved out, so that this text shares no first-order condition with the solution's.
reduced = dw.parse("""
    var c k y a; varexo e; parameters alpha beta delta gamma eta rho sigma;
    alpha = 0.3; beta = 0.99; delta = 0.02; gamma = 2; eta = 2; rho = 0.9; sigma = 0.01;
    model;
    # B = 1/beta - 1 + delta;
    y = (eta*a + alpha*(eta - 1)*k(-1) + alpha*log(alpha/B))/(eta - alpha);
    exp(c) + exp(k) = (1 - alpha/eta)*exp(y) + (1 - delta + B/eta)*exp(k(-1));
    1 = beta*exp(gamma*(c - c(+1)))*(alpha*(1 - 1/eta)*exp(y(+1) - k) + 1 - delta + B/eta);
    a = rho*a(-1) + sigma*e;
    end;
    steady_state_model;
    a = 0; k = log((1/beta - 1 + delta)/alpha)/(alpha - 1); y = alpha*k;
    c = log(exp(y) - delta*exp(k));
    end;
    shocks; var e; stderr 1; end;
""")


def own_key(case):
    solution = reduced.calibrate(case).solve(order=2)
    rest = (solution.stochastic_steady_state - solution.steady_state)[["c", "k", "y"]]
    return rest, solution.irf("e", periods=3)[["c", "k", "y"]].to_numpy()


def output_std(model):
    return model.solve(order=1).moments().loc["y", "std"]


own_cases = [(case, *own_key(case)) for case in (economy, economy | {"eta": 3, "gamma": 12})]
stds = [output_std(reduced.calibrate(economy | {"eta": eta})) for eta in (economy["eta"], 1e8)]

# %% question 2a 6
"""
Find the first-order conditions, $B$ and the steady state. Write the model as a `.mod` text, and
read it with `dw.parse`. Call the logs of $C$, $K$ and $Y$ `c`, `k` and `y`, and the shock `e`. The
hidden tests look at its solution of order 2.
"""


# %% solution
def utilisation_model(alpha, beta, delta, gamma, eta, rho, sigma):
    """Return the dw.Model at these parameters."""
    ### BEGIN SOLUTION
    return dw.parse(f"""
        var c k y use a;
        varexo e;
        parameters alpha beta delta gamma eta rho sigma B;
        alpha = {alpha}; beta = {beta}; delta = {delta}; gamma = {gamma}; eta = {eta};
        rho = {rho}; sigma = {sigma}; B = 1/beta - 1 + delta;
        model;
        y = a + alpha*(use + k(-1));
        exp(c) + exp(k) = exp(y) + (1 - delta - B/eta*(exp(eta*use) - 1))*exp(k(-1));
        alpha*exp(y - k(-1)) = B*exp(eta*use);
        1 = beta*exp(-gamma*(c(+1) - c))
            *(alpha*exp(y(+1) - k) + 1 - delta - B/eta*(exp(eta*use(+1)) - 1));
        a = rho*a(-1) + sigma*e;
        end;
        steady_state_model;
        a = 0; use = 0; k = log(B/alpha)/(alpha - 1); y = alpha*k;
        c = log(exp(y) - delta*exp(k));
        end;
        shocks; var e; stderr 1; end;
    """)
    ### END SOLUTION


# %% tests
# The steady state is that of the growth model.
easy_model = utilisation_model(0.5, beta=0.8, delta=0.25, gamma=2, eta=2, rho=0.9, sigma=0.01)
assert_allclose(np.exp(easy_model.steady_state[["c", "k", "y"]]), [0.75, 1, 1], rtol=1e-5)
### BEGIN HIDDEN TESTS
for case, rest, response in known(own_cases):
    solution = utilisation_model(**case).solve(order=2)
    shift = solution.stochastic_steady_state - solution.steady_state
    assert_allclose(shift[["c", "k", "y"]], rest, rtol=1e-5)
    assert_allclose(solution.irf("e", periods=3)[["c", "k", "y"]], response, rtol=1e-5)
### END HIDDEN TESTS

# %% question 2b 2
"""
Set `std_ratio` to the standard deviation of $y$ at order 1 in your economy, divided by that in
the same economy with $U_t$ fixed at one.
"""

# %% solution
### BEGIN SOLUTION
varying = utilisation_model(**economy).solve(order=1).moments().loc["y", "std"]
fixed = dw.load("growth").calibrate({name: economy[name] for name in economy if name != "eta"})
# There y = a + alpha k(-1), and its responses give its variance.
response = fixed.solve(order=1).irf("e_a", periods=5000)
output = response["a"] + economy["alpha"] * response["k"].shift(fill_value=0)
std_ratio = varying / np.linalg.norm(output)
### END SOLUTION

# %% tests
assert 0.5 < std_ratio < 3
### BEGIN HIDDEN TESTS
assert_allclose(std_ratio, known(stds[0] / stds[1]), rtol=1e-5)
### END HIDDEN TESTS

# %% question 2c 2
r"""
Solve $U_t$ out, to give the elasticity of output to productivity on impact. Then describe a check
of your file that would catch a mistake which leaves the steady state right.
"""

# %% answer
r"""
The condition for use is $\alpha Y_t = B U_t^\eta K_{t-1}$, so the elasticity is
$\eta/(\eta - \alpha)$, here <<economy["eta"] / (economy["eta"] - economy["alpha"]):.3f>>. As $\eta$
grows, use stops moving, and the rule at every order must tend to that of the built-in `growth`.

**Mark scheme.** 1 for the elasticity. 1 for a check against something derived apart from the file,
such as a limit or a closed form. None for the file's own Euler errors.
"""

# %% text
r"""
## 3. Three faults

This file is meant to be the growth model in logs, with power utility, capital dated when it is
decided, and shocks to productivity of standard deviation `sigma`. It solves, and its steady state
is right. It has three faults.
"""

# %% given
growth = {"gamma": draw(4, 8), "rho": draw(0.9, 0.96), "sigma": draw(0.007, 0.012)}
faulty = """
var c k a;
varexo e;
parameters alpha beta delta gamma rho sigma;
alpha = 0.36; beta = 0.99; delta = 0.025; gamma = {gamma}; rho = {rho}; sigma = {sigma};

model;
exp(c) + exp(k) = exp(a + alpha*k(-1)) + (1 - delta)*exp(k(-1));
gamma*(c(+1) - c) = log(beta) + log(alpha*exp(a(+1) + (alpha - 1)*k(+1)) + 1 - delta);
a = rho*a(-1) + e;
end;

steady_state_model;
a = 0;
k = log((1/beta - 1 + delta)/alpha)/(alpha - 1);
c = log(exp(alpha*k) - delta*exp(k));
end;

shocks; var e = sigma; end;
""".format(**growth)

# %% key
meant = dw.load("growth").calibrate(growth | {"beta": 0.99}).solve(order=2)

# %% question 3a 4
"""Set `mended` to the text without its faults. Keep the names and the parameters' values."""

# %% solution
### BEGIN SOLUTION
mended = (
    faulty.replace("k(+1)", "k")
    .replace("var e = sigma;", "var e; stderr sigma;")
    .replace("gamma*(c(+1) - c) = log(beta) + log(", "1 = beta*exp(-gamma*(c(+1) - c))*(")
)
### END SOLUTION

# %% tests
assert mended != faulty
assert_allclose(dw.parse(mended).steady_state["k"], dw.parse(faulty).steady_state["k"], rtol=1e-5)
### BEGIN HIDDEN TESTS
solution = dw.parse(mended).solve(order=2)
shift = (solution.stochastic_steady_state - solution.steady_state)["k"]
assert_allclose(shift, known((meant.stochastic_steady_state - meant.steady_state)["k"]), rtol=1e-5)
assert_allclose(solution.irf("e", periods=3)["c"], known(meant.irf("e_a", 3)["c"]), rtol=1e-5)
### END HIDDEN TESTS

# %% question 3b 4
"""
For each fault, name the simplest result that it changes. Would comparing the faulty file's
perturbation with its global solution have found any of them?
"""

# %% answer
r"""
`k(+1)` in the return should be `k`: it changes the slopes of the first-order rule.
`var e = sigma` sets the variance, so the shocks are <<growth["sigma"] ** -0.5:.1f>> times too
large: the slopes are untouched, but responses and standard deviations show it at order 1. Taking
logs of the Euler equation puts the expectation outside the log: order 1 is untouched, but the risk
term of order 2, and so the stochastic steady state, is wrong. The comparison finds none of them,
because both methods solve the model as it is written.

**Mark scheme.** 1 for each fault with its symptom. 1 for accuracy against correctness.
"""
