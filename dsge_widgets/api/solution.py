"""A solved model. Every method of solution has this one interface."""

from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ..analysis import (
    decomposition,
    kernels,
    labels,
    responses,
    simulation,
    tables,
    typesetting,
    welfare,
)
from ..analysis.euler import EulerErrors
from ..analysis.prices import pricing_warnings
from ..analysis.prices.quantities import Prices
from ..analysis.simulation import Paths
from ..errors import ArgumentError, MethodError, position
from ..solvers.closed_form import ExactRule
from ..solvers.projection.global_rule import GlobalRule
from ..solvers.projection.long_run import SolvedRule
from . import benchmark
from .methods import METHODS
from .problem import Problem


class Solution:
    """Get one from `Model.solve`. Results are in the variables' own units, labelled by name."""

    def __init__(
        self, model: Any, problem: Problem, method: str, order: int | None, options: dict[str, Any]
    ) -> None:
        self.model, self.method, self.order = model, method, order
        self._problem, self._options = problem, options
        self._ergodic = ergodic = problem.solve(method, order, options)
        self._roles, self._structure = problem.roles, problem.roles.structure
        self._dynamics, self._rule = ergodic.dynamics, ergodic.dynamics.rule

    def __repr__(self) -> str:
        return f"<Solution of {self.model.name}: {self.name}>"

    @property
    def name(self) -> str:
        """For a legend, such as "order 3" or "log-normal"."""
        return METHODS[self.method].legend.format(order=self.order)

    # Three centres

    def _centre(self, deviation: np.ndarray, name: str) -> pd.Series:
        return labels.by_variable(
            self._structure, self._rule.economy.steady_state + deviation, name
        )

    @property
    def steady_state(self) -> pd.Series:
        """Where the economy rests if there is no risk."""
        return self.model.steady_state

    @property
    def stochastic_steady_state(self) -> pd.Series:
        """Where it rests if shocks are feared but none comes; NaN for a variable that drifts."""
        return self._centre(self._dynamics.at_rest, "stochastic steady state")

    @property
    def ergodic_mean(self) -> pd.Series:
        """The long-run average while shocks keep coming; NaN for a variable with a unit root."""
        return self._centre(self._ergodic.mean, "ergodic mean")

    # Paths

    def _shocks(self, shocks: Any, periods: int | None, seed: int | None) -> np.ndarray:
        if (shocks is None) == (periods is None) or (shocks is not None and seed is not None):
            raise ArgumentError("Give either `shocks`, or `periods` with an optional `seed`.")
        if periods is None:
            return labels.shock_array(self._structure, shocks)
        return simulation.draw(self._rule, periods, 1, seed)

    def simulate(
        self,
        shocks: Any = None,
        *,
        periods: int | None = None,
        seed: int | None = None,
        scheme: str = "pruned",
    ) -> pd.DataFrame:
        """A path, a row a period, for the given shocks or for `periods` draws.

        `shocks` is an array (periods, shocks) in the model's units, or a DataFrame by name.
        "pruned" and "unpruned" start at the deterministic steady state; "moving_average" is the
        pruned recursion from the stochastic one. A path that explodes is NaN from the row
        `attrs["exploded_at"]`. `attrs["negative_variance"]` is the share of periods in which a
        variance is below zero.
        """
        return simulation.simulate(self._dynamics, self._shocks(shocks, periods, seed), scheme)

    def simulate_many(
        self, paths: int, periods: int, *, seed: int | None = None, scheme: str = "pruned"
    ) -> Paths:
        """Many paths at once. The first is the one that `simulate` gives for the same seed."""
        shocks = simulation.draw(self._rule, periods, paths, seed)
        return simulation.simulate_many(self._dynamics, shocks, scheme)

    def irf(
        self,
        shock: str,
        periods: int = 40,
        size: float = 1,
        *,
        start: str | Mapping[str, float] | None = None,
        orthogonalise: bool = True,
    ) -> pd.DataFrame:
        """The response to a shock of `size` standard deviations; row 0 is the impact.

        By default it is the deviation from the stochastic steady state, with no later shocks.
        With `start` ("ergodic_mean", "stochastic_steady_state" or lagged states by name) it is
        generalised: the change in the expected path. Correlated shocks move together by the
        Cholesky factor, as in Dynare, unless `orthogonalise` is false.
        """
        impulse = responses.impulse(self._rule, shock, size, orthogonalise)
        if start is None:
            path = responses.response(self._dynamics, impulse, periods)
        else:
            path = responses.generalised(self._ergodic, impulse, periods, start)
        return labels.by_period(self._structure, path)

    def irf_parts(self, shock: str, periods: int = 40, size: float = 1) -> pd.DataFrame:
        """`irf` split into "first order", "second order", ... and "risk", which add up to it."""
        return responses.parts(self._dynamics, responses.impulse(self._rule, shock, size), periods)

    def sequence_response(
        self, events: Iterable[tuple[int, str, float]], periods: int = 40
    ) -> pd.DataFrame:
        """The "total" response to (period, shock, size) events: "separate" ones plus "cross"."""
        return responses.sequence(self._dynamics, events, periods)

    # The moving average

    def kernel(
        self, variable: str, *shocks: str, lags: int = 40, last_lag: int = 0
    ) -> pd.Series | pd.DataFrame:
        """y_i, y_ji or y_kji, for one, two or three shocks. The third's lag is `last_lag`."""
        return kernels.kernel(self._dynamics, variable, shocks, lags, last_lag)

    def risk_kernel(self, variable: str, shock: str, lags: int = 40) -> pd.Series:
        """y_σ²i: twice the change that risk makes to y_i."""
        return kernels.risk_kernel(self._dynamics, variable, shock, lags)

    def risk_constants(self) -> pd.DataFrame:
        """y_σ², y_σ³, ...: the stochastic steady state is ȳ + y_σ²/2 + y_σ³/6 + ..."""
        return kernels.risk_constants(self._dynamics)

    # Moments

    def moments(self, *, hp_filter: float | None = None) -> pd.DataFrame:
        """The population mean, std and first autocorrelation of the pruned recursion.

        Where there is no closed form they are simulated, and `_se` columns give standard errors.
        At order 1, `hp_filter` (such as 1600) gives those of the Hodrick-Prescott cycles. A
        variable with a unit root gets NaN unless filtered, and a constant has no correlations.
        """
        return self._ergodic.table(hp_filter)

    def covariance(self, *, hp_filter: float | None = None) -> pd.DataFrame:
        return self._ergodic.covariance(hp_filter)

    def correlation(self, *, hp_filter: float | None = None) -> pd.DataFrame:
        return self._ergodic.correlation(hp_filter)

    def autocorrelation(self, lags: int = 5, *, hp_filter: float | None = None) -> pd.DataFrame:
        """A row a variable and a column a lag."""
        return self._ergodic.autocorrelation(lags, hp_filter)

    def variance_decomposition(
        self, horizon: int | Iterable[int] | None = None, *, hp_filter: float | None = None
    ) -> pd.DataFrame:
        """The percentage of each variable's variance that is due to each shock.

        With `horizon`, it is the variance of the forecast error so many periods ahead, from the
        stochastic steady state; 1 is the impact. Several horizons give rows (horizon, variable).
        Correlated shocks are split by the Cholesky factor, as in Dynare. Above order 1,
        "interaction" is the part that belongs to no single shock.
        """
        return decomposition.variance_decomposition(self._ergodic, horizon, hp_filter)

    def simulated_moments(
        self,
        periods: int = 1000,
        paths: int = 200,
        *,
        seed: int | None = 0,
        scheme: str = "pruned",
        burn_in: int | None = None,
        hp_filter: float | None = None,
        against: str | None = None,
        pooled: bool = True,
    ) -> pd.DataFrame:
        """Moments of simulated paths, with standard errors in the `_se` columns.

        `against` adds the correlation with that variable. With `pooled=False` each path gives
        its own moments and these are averaged. Paths that explode are left out, and their share
        is `attrs["exploded_share"]`. The default `burn_in` follows from the slowest root.
        """
        periods, paths = labels.whole(periods, "periods", 4), labels.whole(paths, "paths", 2)
        skip = self._ergodic.burn_in() if burn_in is None else labels.whole(burn_in, "burn_in", 0)
        other = None if against is None else position(against, self._roles.variables, "variable")
        drawn = self.simulate_many(paths, skip + periods, seed=seed, scheme=scheme)
        return self._ergodic.simulated(drawn, skip, hp_filter, other, pooled)

    def negative_variance(self) -> pd.Series:
        """For each variance that follows a Gaussian process, how often it is below zero."""
        return self._ergodic.negative_variance()

    # The rule

    def rule(
        self, form: str = "dynare", *, derivatives: bool = False, sigma: float = 1
    ) -> pd.DataFrame:
        """The rule's coefficients, a row a term and a column a variable.

        "dynare" is in lagged states and shocks; "sgu" is in current states. With `derivatives`,
        the entries are g_x, g_xx, g_σσ and so on, not divided by factorials. Terms in σ are per
        unit of `sigma`: pass a shock's standard deviation to get them per unit of its variance.
        """
        return tables.rule_table(self._rule, form, derivatives, sigma)

    def rule_latex(
        self,
        variables: Iterable[str] | None = None,
        form: str = "dynare",
        *,
        digits: int = 4,
        max_terms: int | None = None,
    ) -> list[str]:
        """One equation a variable. A hat is a deviation from the deterministic steady state."""
        return typesetting.rule_latex(self._rule, variables, form, digits, max_terms)

    def volatility_terms(self) -> pd.DataFrame:
        """g_uu, g_zu, g_zz and g_vv of the second-order conditionally linear rule."""
        return tables.volatility_terms(self._rule)

    def policy(self, grid: Mapping[str, Any]) -> pd.DataFrame:
        """The rule on a product grid of lagged states and shocks, the rest at steady state."""
        economy, count = self._rule.economy, self._structure.declared
        states, shocks, index = labels.grid_points(economy, grid)
        values = self._rule.evaluate(states, shocks).T + economy.steady_state
        return pd.DataFrame(values[:, :count], index, labels.index(self._roles.variables))

    @property
    def region(self) -> pd.DataFrame:
        """Where a global solution holds: lagged endogenous states and current exogenous ones."""
        rule = self._rule
        if not isinstance(rule, GlobalRule):
            raise MethodError("Only a global solution has a region.")
        return pd.DataFrame(rule.bounds, ["low", "high"]).T.astype(float)

    @property
    def residual(self) -> float:
        """The largest error of an equation, relative to its slope, in a true solution.

        It is checked on `region` for a global solution, and along a short path for a closed form.
        """
        if not isinstance(self._rule, ExactRule | SolvedRule):
            raise MethodError("Only a global or exact solution has a residual. Use `accuracy`.")
        return self._rule.residual

    # Accuracy

    def accuracy(self, periods: int = 40) -> pd.DataFrame:
        """Rest points and responses against the closed form, the global solution or a higher order.

        `value` and `benchmark` are at the stochastic steady state. `error` is their gap, as a share
        of the benchmark's distance from the deterministic one. `response_error` is the largest gap
        within `periods` of a 1 s.d. shock, as a share of the benchmark's peak. Past a tenth, each
        is not reliable. The column `against` names the benchmark, and `attrs["note"]` says more.
        """
        periods, problem, own = labels.whole(periods, "periods"), self._problem, self._ergodic
        best = benchmark.best_in_reach(problem, own, self.method, self.order, self._options)
        return benchmark.accuracy_table(problem, own, best, periods)

    @cached_property
    def _euler(self) -> EulerErrors:
        return EulerErrors(self._dynamics, self._roles.euler_chain)

    def euler_errors(self, shock: str, sizes: Any, periods: int = 1) -> pd.DataFrame:
        """Signed shares of consumption: a row a period since the shock, a column a size."""
        return self._euler.after_shock(shock, sizes, periods)

    def euler_error_summary(
        self, shock: str, periods: int = 100, largest: float = 10
    ) -> pd.DataFrame:
        """By period, the maximum absolute error over ±`largest` s.d. and its Gaussian average."""
        return self._euler.summary(shock, periods, largest)

    def euler_errors_on_grid(self, grid: Mapping[str, Any]) -> pd.Series:
        """The errors of the unpruned rule, on a grid as in `policy`."""
        return self._euler.on_grid(grid)

    # Asset prices

    @cached_property
    def _prices(self) -> Prices:
        return self._problem.prices(self._ergodic)

    @cached_property
    def _checked_prices(self) -> Prices:
        """With a warning if the discount factor does not price the return at order 2."""
        prices, problem = self._prices, self._problem
        if self._roles.has_return and (self.method, self.order) != ("perturbation", 1):
            own = self.method == "perturbation"
            second = prices if own else problem.prices(problem.solve("perturbation", 2, {}))
            problem.warn(pricing_warnings(second))
        return prices

    def asset_prices(self) -> pd.DataFrame:
        """Rates, premia and Sharpe ratios at the stochastic steady state and on average.

        They are annualised fractions if the model's period is known, and otherwise per period.
        With no risky return, the rows that need one are left out. `attrs["note"]` says if a Sharpe
        ratio is held at its bound or left blank.
        """
        return self._checked_prices.table()

    def conditional_prices(
        self,
        shocks: Any = None,
        *,
        periods: int | None = None,
        seed: int | None = None,
        scheme: str = "moving_average",
    ) -> pd.DataFrame:
        """The same quantities along a path, by default from the stochastic steady state."""
        return self._checked_prices.conditional(self._shocks(shocks, periods, seed), scheme)

    @cached_property
    def _nominal_prices(self) -> Prices:
        return self._problem.prices(self._ergodic, nominal=True)

    def yield_curve(self, maturities: int = 40, nominal: bool = False) -> pd.Series:
        """Yields at the stochastic steady state, for 1 to `maturities` periods."""
        return (self._nominal_prices if nominal else self._prices).yield_curve(maturities)

    def term_premium(self, maturities: int = 40, nominal: bool = False) -> pd.Series:
        """Those yields, less the average short rate that is expected over each bond's life."""
        return (self._nominal_prices if nominal else self._prices).term_premium(maturities)

    # Welfare

    def welfare_cost(self, *, quadratic_utility: bool = False) -> pd.Series:
        """The rise in consumption at every date, as a fraction, that would make up for risk.

        "conditional" starts at the deterministic steady state, and "unconditional" averages
        utility over the long run. Order 1 sees no cost. With `quadratic_utility` its allocation is
        valued to the second order, which can rank economies wrongly (Kim and Kim 2003).
        """
        if quadratic_utility and (self.method, self.order) != ("perturbation", 1):
            raise ArgumentError("`quadratic_utility` is an option of perturbation at order 1 only.")
        solved = self._problem.linear_allocation() if quadratic_utility else self._ergodic
        return welfare.welfare_cost(solved, self._roles.utility)
