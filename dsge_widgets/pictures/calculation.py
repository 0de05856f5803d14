"""What a topic draws from: the model at the present settings, and a record of the computation."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple, TypeVar

import pandas as pd

from ..api.model import Model
from ..api.solution import Solution
from ..errors import ArgumentError, MethodError, position
from . import python_script
from .picture import Picture
from .settings import Setting
from .wording import unit_of

T = TypeVar("T")
Approximation = int | str | tuple[str, int]
_LOGS = "Percentages are 100 times the log of the ratio to the deterministic steady state."


class MissingNotes(ArgumentError):
    """A view needs `notes` that the model's file lacks, such as "log_discount_factor"."""

    def __init__(self, message: str, notes: Sequence[str]) -> None:
        super().__init__(message)
        self.notes = tuple(notes)


@dataclass(frozen=True)
class Topic:
    """One kind of view. Its fields are the options that are fixed when the view is made.

    It reads the settings in `uses`, and offers controls for those in `offers` unless told which.
    """

    name: ClassVar[str]
    title: ClassVar[str]
    tab: ClassVar[str] = ""
    uses: ClassVar[tuple[str, ...]] = ()
    offers: ClassVar[tuple[str, ...]] = ()
    typeset: ClassVar[bool] = False

    @classmethod
    def settings(cls, model: Model) -> dict[str, Setting]:
        """The settings that this topic adds to the standard ones."""
        return {}

    def reads(self) -> tuple[str, ...]:
        return self.uses

    def defaults(self) -> dict[str, Any]:
        """Values for the settings that the user gives none."""
        return {}

    def idle(self, values: Mapping[str, Any]) -> tuple[str, ...]:
        """The settings that make no difference at these values, whose controls are hidden."""
        compare = getattr(self, "compare", None)
        return tuple(key for key in ("order", "method") if compare and key not in compare)

    def slow(self, values: Mapping[str, Any]) -> bool:
        """Whether drawing takes too long to follow a drag."""
        return "global" in (*getattr(self, "compare", ()), *values.values())

    def picture(self, calc: Calculation) -> Picture:
        """What `draw` gives, with the calculation's notes and what it put off."""
        picture = self.draw(calc)
        picture.notes = list(dict.fromkeys([*picture.notes, *calc.notes]))
        picture.awaited = tuple(dict.fromkeys(calc.awaited))
        return picture

    def draw(self, calc: Calculation) -> Picture:
        raise NotImplementedError


class _Step(NamedTuple):
    """A call to be written out as Python, if the reader asks."""

    write: Callable[..., str]
    function: Callable[..., Any]
    arguments: dict[str, Any]
    into: str


class Calculation:
    """Topics compute through `run`, so the Python shown is the Python that was run.

    `ends` gives the range of a parameter's slider. With `defer`, the truth is left for a second
    calculation, and named in `awaited`.
    """

    def __init__(
        self,
        model: Model,
        values: Mapping[str, Any],
        ends: Callable[[str], Any],
        *,
        defer: bool = False,
    ) -> None:
        self.defer = defer
        self.awaited: list[str] = []
        self.model = model
        self.ends = ends
        self.values = values
        self.notes: list[str] = []
        self.result: Any = None
        self._code: dict[int, tuple[object, str]] = {id(model): (model, "model")}
        self._options: dict[int, dict[str, Any]] = {}
        self._steps: list[_Step] = []

    def __getitem__(self, setting: str) -> Any:
        value = self.values[setting]
        if value == "" and setting in ("shock", "second_shock", "state", "over"):
            missing = {"state": "state variable", "over": "parameter"}.get(setting, "shock")
            raise MethodError(f"This view needs a {missing}, and the model has none.")
        return value

    def _resolve(self, entry: Approximation) -> dict[str, Any]:
        """The arguments of `solve` for an order, a method, (method, order), or either's control."""
        if entry == "order":
            return {"order": self["order"]}
        if entry == "method":
            return {"method": self["method"]}
        if entry == "truth":
            return {"method": "exact" if "exact" in self.model.methods else "global"}
        if isinstance(entry, tuple):
            return {"order": entry[1], "method": entry[0]}
        return {"method": entry} if isinstance(entry, str) else {"order": entry}

    def solve(self, entry: Approximation = "order", model: Model | None = None) -> Solution:
        model, options = model or self.model, self._resolve(entry)
        solution = model.solve(**options)
        self._options[id(solution)] = options
        keywords = ", ".join(f"{key}={value!r}" for key, value in options.items())
        return self.known_as(solution, f"{self._code[id(model)][1]}.solve({keywords})")

    def solutions(
        self, compare: Iterable[Approximation], model: Model | None = None
    ) -> list[Solution]:
        """The distinct solutions asked for. A method that does not apply leaves a note instead."""
        found: dict[str, Solution] = {}
        refusals = []
        for entry in compare:
            if entry == "method" and self["method"] == "none":
                continue
            if self.defer and found and entry == "truth":
                self.awaited.append(self._resolve(entry)["method"])
                continue
            try:
                solution = self.solve(entry, model)
                found[solution.name] = solution
            except MethodError as error:
                refusals.append(error)
        if not found:
            raise refusals[0] if refusals else ArgumentError("`compare` names no solution.")
        self.notes += [f"Left out: {error.message}" for error in refusals]
        return list(found.values())

    def arguments(self, solution: Solution) -> dict[str, Any]:
        """The arguments of `solve` that gave one of this calculation's solutions."""
        return self._options[id(solution)]

    def levels(self, variables: Sequence[str]) -> dict[str, dict[str, float]]:
        """The arguments that turn values into levels as shown: (value - origin) * scale."""
        if any(unit_of(self.model, name).from_steady_state for name in variables):
            self.notes.append(_LOGS)
        return {
            "origin": {name: self.origin(name) for name in variables},
            "scale": self.factors(variables),
        }

    def known_as(self, value: T, code: str) -> T:
        """Record the expression that gives a model or solution, for the Python shown."""
        self._code[id(value)] = value, code
        return value

    def variables(self, chosen: Sequence[str] | str | None) -> list[str]:
        names = [chosen] if isinstance(chosen, str) else list(chosen or self["group"].split(","))
        for name in names:
            position(name, self.model.variables, "variable")
        return list(dict.fromkeys(names))

    def factors(self, variables: Iterable[str]) -> dict[str, float]:
        """What turns each variable's changes into the units shown."""
        return {name: unit_of(self.model, name).factor for name in variables}

    def origin(self, variable: str) -> float:
        """The value from which a variable's level is measured."""
        relative = unit_of(self.model, variable).from_steady_state
        return float(self.model.steady_state[variable]) if relative else 0.0

    def run(self, function: Callable[..., T], into: str = "result", /, **arguments: Any) -> T:
        """Call a function that uses only the public API, NumPy and pandas."""
        result = function(**arguments)
        self._steps.append(_Step(python_script.inlined, function, arguments, into))
        if into == "result":
            self.result = result
        elif isinstance(result, pd.DataFrame):
            self.known_as(result, into)
        return result

    def run_users(self, function: Callable[..., T], arguments: Mapping[str, Any]) -> T:
        self.result = function(self.model, **arguments)
        self._steps.append(_Step(python_script.called, function, dict(arguments), "result"))
        return self.result

    def python(self) -> str:
        steps = [s.write(s.function, self._as_code(s.arguments), s.into) for s in self._steps]
        return python_script.script(self.model.python(), steps)

    def _as_code(self, value: Any) -> Any:
        if id(value) in self._code:
            return python_script.Code(self._code[id(value)][1])
        if isinstance(value, dict):
            return {key: self._as_code(item) for key, item in value.items()}
        return [self._as_code(item) for item in value] if isinstance(value, list) else value
