"""The settings that any model has, and sliders for its parameters."""

import math
from collections.abc import Sequence

from ..api.methods import METHODS
from ..api.model import Model
from ..errors import ModelError, position
from . import topics
from .axes import round_step, tidy
from .settings import Choice, Seed, Setting, Slider
from .wording import caption, heading, periods_of, sentence, shorten

MOST_CHARTS = 9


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
    most = min(3 * size, (1 + size) / 2) if size < 1 else 3 * size
    return tidy(math.ceil(size / 5 / grain) * grain), tidy(math.floor(most / grain) * grain)


def parameter_slider(model: Model, name: str, value: float) -> Slider:
    low, high = model.label(name).range or guess_range(name, value)
    label = caption(model, name)
    if frozen := model.frozen_by(name):
        label += f"\nDoes not move {shorten(', '.join(frozen), 80)} (fixed at Dynare's run)"
    return Slider(low, high, label=label).starting_at(value)


def variable_groups(model: Model, first: Sequence[str] | None = None) -> Choice:
    """All the variables, a screenful at a time, starting with those that the file asks to see."""
    names = [first] if isinstance(first, str) else first or model.main_variables
    for name in names:
        position(name, model.variables, "variable")
    main = list(dict.fromkeys(names))
    rest = [name for name in model.variables if name not in main]
    groups = [
        part[start : start + size]
        for part in (main, rest)
        for size in [MOST_CHARTS if len(part) <= MOST_CHARTS else 6]
        for start in range(0, len(part), size)
    ]
    options = {",".join(group): _listed(model, group) for group in groups}
    return Choice(options, next(iter(options)), "Variables")


def _listed(model: Model, names: Sequence[str]) -> str:
    """'Consumption, capital, z': each by its long name, if it has one."""
    words = ", ".join(shorten(model.label(name).long_name or name, 24) for name in names)
    return sentence(words) if model.label(names[0]).long_name not in ("", names[0]) else words


def standard_settings(model: Model) -> dict[str, Setting]:
    """The settings that the views know. A name means the same in every view and every release."""
    periods = periods_of(model)
    highest = max(model.max_live_order, 1)
    order = min(model.default_order or 3, highest)
    variables = {name: heading(model, name) for name in model.variables}
    states = {name: variables[name] for name in model.states if name in variables} or {"": "none"}
    shocks = {name: heading(model, name) for name in model.shocks} or {"": "none"}
    parameters = {name: caption(model, name) for name in model.free_parameters} or {"": "none"}
    live = _with_variance(model) or list(shocks)
    swept = [*model.main_parameters, *parameters]
    methods = {name: METHODS[name].title for name in model.methods[1:]}
    truths: dict[str, str] = {
        name: methods[name] for name in ("exact", "global") if name in methods
    }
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
        "variable": Choice(variables, (model.main_variables or model.variables)[0], "Variable"),
        "group": variable_groups(model),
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
        "gap": Slider(0, 39, 1, 10, f"Gap, {periods}"),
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
    } | topics.own_settings(model)


def _with_variance(model: Model) -> list[str]:
    try:
        return [str(shock) for shock, std in model.shock_std.items() if std > 0]
    except ModelError:
        return model.shocks
