"""What a control may be set to: sliders, choices, and the ones that any model has."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from numbers import Real
from typing import TYPE_CHECKING, Any

from ..errors import ArgumentError, ModelError, quoted
from .axes import round_step, tidy
from .text import caption, heading, periods_of

if TYPE_CHECKING:
    from ..api.model import Model


@dataclass(frozen=True)
class Slider:
    """A number from `low` to `high`. A `step` that is an int makes it a whole number.

    What is left out comes from the model or the view, where they know the setting.
    """

    low: float
    high: float
    step: float | None = None
    value: float | None = None
    label: str = ""

    def __post_init__(self) -> None:
        ends = (self.low, self.high)
        if not all(map(is_number, ends)) or not 1e-200 < self.high - self.low < 1e200:
            raise ArgumentError(f"A slider needs two finite ends, the lower first, not {ends}.")
        if self.step is not None and not (is_number(self.step) and self.step > 0):
            raise ArgumentError(f"A slider's step must be above zero, not {self.step!r}.")

    @property
    def whole(self) -> bool:
        return isinstance(self.step, int)

    def accept(self, value: Any) -> float:
        """The value as the slider holds it. Text from a link is read as a number."""
        try:
            number = float(value)
        except (TypeError, ValueError, OverflowError):
            number = math.nan
        if not self.low <= number <= self.high or (self.whole and not number.is_integer()):
            kind = "a whole number" if self.whole else "a number"
            raise ArgumentError(f"must be {kind} from {self.low:g} to {self.high:g}")
        return int(number) if self.whole else number

    def starting_at(self, value: Any) -> Slider:
        """The slider with this default, widened if need be to take it in."""
        if not is_number(value):
            raise ArgumentError("must be a finite number")
        wide = replace(self, low=min(self.low, value), high=max(self.high, value))
        return replace(wide, value=wide.accept(value))

    def stride(self) -> float:
        """The step, or a round one that lands on both ends and, if it can, on the default."""
        if self.step is not None:
            return self.step
        width = self.high - self.low
        steps = sorted({round_step(width / count) for count in (150, 300, 700, 1500)}, reverse=True)
        start = self.low if self.value is None else self.value

        def misses(step: float) -> list[bool]:
            return [
                abs(math.remainder((x - self.low) / step, 1)) > 1e-6 for x in (self.high, start)
            ]

        best = min(steps, key=misses)
        return width / 200 if misses(best)[0] else best


@dataclass(frozen=True)
class Choice:
    """One of several `options`: a list of values, or a mapping from each value to its label."""

    options: Sequence[Any] | Mapping[Any, str]
    value: Any = None
    label: str = ""

    def __post_init__(self) -> None:
        if not self.options:
            raise ArgumentError("A choice needs at least one option.")

    def labels(self) -> dict[Any, str]:
        if isinstance(self.options, Mapping):
            return dict(self.options)
        return {option: str(option) for option in self.options}

    def accept(self, value: Any) -> Any:
        for option in self.options:
            if value in (option, str(option)):
                return option
        raise ArgumentError(f"must be one of {quoted(map(str, self.options))}")

    def starting_at(self, value: Any) -> Choice:
        return replace(self, value=self.accept(value))


@dataclass(frozen=True)
class Seed(Slider):
    """The seed of the random shocks, which a button moves on by one."""


Setting = Slider | Choice
METHODS = {
    "lognormal": "Log-normal",
    "conditionally_linear": "Conditionally linear",
    "global": "Global solution",
    "exact": "Exact solution",
}


def is_number(value: Any) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool) and math.isfinite(value)


def customised(known: Setting | None, wish: Any) -> Setting:
    """A known setting with the range or options that the user asked for, or a new one."""
    if isinstance(wish, tuple) and len(wish) in (2, 3) and all(map(is_number, wish)):
        wish = Slider(*wish)
    elif isinstance(wish, list | tuple | Mapping):
        wish = Choice(wish)
    if wish is None and known is not None:
        return known
    if not isinstance(wish, Slider | Choice):
        raise ArgumentError("needs a range (low, high), a list of options, a Slider or a Choice")
    wish = replace(wish, label=wish.label or (known.label if known else ""))
    value = wish.value if wish.value is not None or known is None else known.value
    if isinstance(wish, Choice):
        if isinstance(known, Choice) and not isinstance(wish.options, Mapping):
            labels = known.labels()
            wish = replace(wish, options={key: labels[known.accept(key)] for key in wish.options})
        unsuited = wish.value is None and value not in wish.options
        return wish.starting_at(next(iter(wish.options)) if unsuited else value)
    if isinstance(known, Choice):
        raise ArgumentError("needs a list of options, not a range")
    if known is not None and known.whole and not wish.whole:
        wish = replace(wish, step=1)
    elif known is not None and wish.step is not None and not known.whole:
        wish = replace(wish, step=float(wish.step))
    if wish.value is None:
        value = wish.low if value is None else min(max(value, wish.low), wish.high)
    return wish.starting_at(value)


def guess_range(name: str, value: float) -> tuple[float, float]:
    """A slider range for a parameter of which only the name and the value are known."""
    size = abs(value)
    if size < 1e-100:
        return 0.0, 0.99 if name.lower().startswith("rho") else 1.0
    if value < 0:
        low, high = guess_range(name, size)
        return -high, -low + 0.0
    if size < 1 and (name.lower().startswith("rho") or size >= 0.9):
        if not name.lower().startswith("bet"):
            return 0.0, max(0.99 if size < 0.99 else 0.999, value)
        gap = round_step((1 - size) / 1.001)
        return tidy(1 - 5 * gap), tidy(1 - gap / 10)
    grain = round_step(size / 20)
    low, high = math.ceil(size / 5 / grain) * grain, math.ceil(3 * size / grain) * grain
    return tidy(low), tidy(min(high, 0.95) if size < 1 else high)


def parameter_slider(model: Model, name: str, value: float) -> Slider:
    low, high = model.label(name).range or guess_range(name, value)
    return Slider(low, high, label=caption(model, name)).starting_at(value)


def shown_variables(model: Model) -> tuple[str, ...]:
    return tuple(model.main_variables or model.variables[:4])


def standard(model: Model) -> dict[str, Setting]:
    """The settings that the views know. A name means the same in every view and every release."""
    periods = periods_of(model)
    highest = max(model.max_live_order, 1)
    order = min(model.default_order or 3, highest)
    variables = {name: heading(model, name) for name in model.variables}
    states = {name: variables[name] for name in model.states if name in variables} or {"": "none"}
    shocks = {name: heading(model, name) for name in model.shocks} or {"": "none"}
    parameters = {name: caption(model, name) for name in model.free_parameters} or {"": "none"}
    live = [name for name in shocks if _has_variance(model, name)] or list(shocks)
    swept = [*model.main_parameters, *parameters]
    methods = {name: label for name, label in METHODS.items() if name in model.methods}
    truths = {name: methods[name] for name in ("exact", "global") if name in methods}
    truths["highest"] = f"Order {highest}"
    horizon = max(model.default_horizon or 40, 2)
    return {
        "order": (
            Slider(1, highest, 1, order, "Order of approximation")
            if highest > 1
            else Choice([1], 1, "Order of approximation")
        ),
        "method": Choice({"none": "No other method", **methods}, "none", "Compare with"),
        "truth": Choice(truths, next(iter(truths)), "Measure errors against"),
        "error_scale": Choice({"signed": "With their sign", "log": "As log₁₀"}, "signed", "Errors"),
        "shock": Choice(shocks, live[0], "Shock"),
        "size": Slider(-10, 10, 0.5, 1.0, "Shock size, s.d."),
        "periods": Slider(min(horizon, 10), max(horizon, 400), 1, horizon, f"Horizon, {periods}"),
        "variable": Choice(variables, shown_variables(model)[0], "Variable"),
        "start": Choice(
            {
                "stochastic_steady_state": "Stochastic steady state",
                "ergodic_mean": "Ergodic mean",
                "steady_state": "Deterministic steady state",
            },
            "stochastic_steady_state",
            "Start from",
        ),
        "show": Choice(
            {
                "response": "The responses",
                "difference": "Difference from order 1",
                "asymmetry": "Rise plus equal fall",
            },
            "response",
            "Show",
        ),
        "second_shock": Choice(shocks, live[0], "Second shock"),
        "second_size": Slider(-10, 10, 0.5, 1.0, "Second shock's size, s.d."),
        "gap": Slider(0, 39, 1, 10, f"Gap between them, {periods}"),
        "kernel": Choice(
            {
                "first": "First order",
                "second": "Second order",
                "third": "Third order, a slice",
                "risk": "Risk correction to first order",
            },
            "second",
            "Kernel",
        ),
        "lags": Slider(5, 100, 1, 40, "Lags"),
        "last_lag": Slider(0, 40, 1, 0, "Lag of the third shock"),
        "state": Choice(
            states, model.capital if model.capital in states else next(iter(states)), "State"
        ),
        "width": Slider(5, 95, 5, 30, "Range of the state, ± %"),
        "length": Slider(50, 2000, 50, 500, f"Length, {periods}"),
        "seed": Seed(0, 2**31, 1, 1, "Draw"),
        "largest": Slider(2, 40, 1, 10, "Largest shock, s.d."),
        "errors": Choice(
            {
                "size": "By shock size, on impact",
                "horizon": "By shock size and horizon",
                "summary": "Maximum and average",
                "state": "Over a range of the state",
            },
            "size",
            "Errors",
        ),
        "over": Choice(parameters, swept[0], "As a function of"),
        "years": Slider(1, 30, 1, 10, "Longest maturity, years"),
        "form": Choice(
            {"dynare": "Lagged states and shocks", "sgu": "Current states"}, "dynare", "Written in"
        ),
    }


def _has_variance(model: Model, shock: str) -> bool:
    try:
        return bool(shock) and model.shock_std[shock] > 0
    except ModelError:
        return True
