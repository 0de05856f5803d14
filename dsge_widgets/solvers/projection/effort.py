"""When the global method gives up. Work is counted, not timed, so the outcome is repeatable."""

from ...errors import MethodError
from .global_rule import GlobalRule


class NotConverged(MethodError):
    """`worth_a_retry` is false if the rule had all the polynomials that it may."""

    def __init__(self, reason: str, worth_a_retry: bool = True) -> None:
        super().__init__(f"The global solution did not converge: {reason}")
        self.worth_a_retry = worth_a_retry


class TooSlow(MethodError):
    """The budget is spent."""


class Budget:
    """For all of a solve's rough rules: each costs its nodes in the states times the shocks'."""

    def __init__(self, work: int) -> None:
        self._left = work

    def spend(self, rule: GlobalRule) -> None:
        self._left -= len(rule.basis) * rule.quadrature_size
        if self._left < 0:
            raise TooSlow(
                "The global solution would take long here, because states far from the steady"
                " state matter. Give it a `tolerance`, such as 1e-5, to let it work for longer."
            )
