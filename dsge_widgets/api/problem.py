"""A model's numbers and its solved rules: what `Model` and `Solution` both rest on."""

import warnings
from copy import copy
from functools import cached_property
from typing import Any

from ..analysis.moments import Ergodic
from ..analysis.paths import dynamics_of
from ..analysis.prices import prices_of
from ..analysis.prices.quantities import Prices
from ..dynare.calibration import Calibration
from ..errors import ModelError, ModelWarning, NoSolutionError
from ..model.structure import Economy
from ..solvers.linear_allocation import with_linear_allocation
from ..solvers.perturbation.higher_orders import perturb
from . import methods
from .roles import Roles


class Problem:
    """Immutable. Each rule is solved, or refused, once, unless it has options."""

    def __init__(self, calibration: Calibration, roles: Roles, scale: float) -> None:
        self.calibration, self.roles, self.scale = calibration, roles, scale
        self._solved: dict[tuple, Ergodic | ModelError] = {}
        self.warnings: list[str] = []

    @cached_property
    def economy(self) -> Economy:
        economy, transform = self.roles.shocks.apply(self.calibration.economy), self.roles.transform
        self.warn(self.roles.shocks.warnings(self.calibration.economy))
        if self.scale != 1:
            economy = economy.scaled(self.scale)
        return transform.economy(economy) if transform else economy

    @cached_property
    def methods(self) -> tuple[str, ...]:
        try:
            return methods.applicable(self.economy, self.roles)
        except ModelError:
            return ("perturbation",)

    @cached_property
    def no_solution(self) -> str | None:
        existence = self.roles.existence
        try:
            economy = self.economy
        except ModelError:  # That is another fault, and solving reports it.
            return None
        return existence.reason(economy)

    def solve(self, method: str, order: int | None, options: dict[str, Any]) -> Ergodic:
        if method in ("global", "exact") and self.no_solution:
            raise NoSolutionError(self.no_solution)
        known = None if options else self._solved.get((method, order))
        if isinstance(known, ModelError):
            raise copy(known)
        if known is not None:
            return known
        kept = {} if options else self._solved
        try:
            rule = methods.solve(self.economy, self.roles, method, order, options)
        except ModelError as error:
            kept[method, order] = copy(error)  # A copy holds no traceback, and so no arrays.
            raise
        kept[method, order] = solved = Ergodic(dynamics_of(rule))
        return solved

    def prices(self, solved: Ergodic, nominal: bool = False) -> Prices:
        roles = self.roles
        per_year = roles.periods_per_year or 1
        if nominal:
            return prices_of(solved, roles.nominal_discount, None, per_year)
        risky = roles.risky_return if roles.has_return else None
        return prices_of(solved, roles.discount, risky, per_year, roles.place("log_return"))

    def warn(self, messages: list[str]) -> None:
        """Raise and keep what was not known yet."""
        for message in messages:
            if message not in self.warnings:
                self.warnings.append(message)
                warnings.warn(message, ModelWarning, stacklevel=3)

    def linear_allocation(self) -> Ergodic:
        """The first-order rule, with utility alone taken to the second order."""
        names = self.roles.utility.variables
        economy = with_linear_allocation(self.economy, names, self.roles.needed_consumption)
        return Ergodic(dynamics_of(perturb(economy, 2)))
