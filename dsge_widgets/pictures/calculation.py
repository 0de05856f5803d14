"""What a topic draws from: the model at the present settings, and a record of the computation."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple, TypeVar

import pandas as pd

from ..api.model import Model
from ..api.solution import Solution
from ..errors import ArgumentError, LimitError, MethodError, NoSolutionError, position
from . import python_script
from .picture import Picture
from .settings import Setting
from .wording import unit_of

T = TypeVar("T")
Approximation = int | str | tuple[str, int]
_NO_TRUTH = "The true solution of this model is out of reach, so it is not shown."
_LOGS = "Percentages are 100 times the log of the ratio to the deterministic steady state."
_EXAMPLES = {
    "log_discount_factor": "log(beta) - gamma*(c(+1) - c)",
    "log_return": "r(+1)",
    "utility": "V",
    "utility_slope": "(1 - gamma)*V",
}


class MissingNotes(ArgumentError):
    """A view needs `notes` that the model's file lacks, such as "log_discount_factor"."""

    def __init__(self, message: str, notes: Sequence[str]) -> None:
        super().__init__(message)
        self.notes = tuple(notes)


@dataclass(frozen=True)
class Topic:
    """One kind of view. Its fields are the options that are fixed when the view is made.

    It reads the settings in `uses`, and offers controls for those in `offers` unless told which.
    One that `needs_solution` draws nothing at parameters where the model has none.
    """

    name: ClassVar[str]
    title: ClassVar[str]
    tab: ClassVar[str] = ""
    uses: ClassVar[tuple[str, ...]] = ()
    offers: ClassVar[tuple[str, ...]] = ()
    typeset: ClassVar[bool] = False
    needs_solution: ClassVar[bool] = True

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
        compare = getattr(self, "compare", ())
        entries = [values.get(entry, entry) for entry in compare if isinstance(entry, str)]
        return 0 < len(compare) == sum(entry in ("truth", "global") for entry in entries)

    def picture(self, calc: Calculation) -> Picture:
        """What `draw` gives, with the calculation's notes. A truth that fails is left out."""
        if self.needs_solution and calc.model.no_solution:
            raise NoSolutionError(calc.model.no_solution)
        while True:
            try:
                picture = self.draw(calc)
                break
            except (MethodError, LimitError) as error:
                if not calc.give_up_truth(error.message):
                    raise
        picture.notes = list(dict.fromkeys([*picture.notes, *calc.notes]))
        picture.awaited = tuple(dict.fromkeys(calc.awaited))
        return picture

    def draw(self, calc: Calculation) -> Picture:
        raise NotImplementedError


def is_slow(entry: Approximation, options: Mapping[str, Any]) -> bool:
    """Whether this entry of `compare`, with these arguments of `solve`, waits for the hand."""
    return entry == "truth" or options.get("method") == "global"


class _Step(NamedTuple):
    """A call to be written out as Python, if the reader asks."""

    write: Callable[..., str]
    function: Callable[..., Any]
    arguments: dict[str, Any]
    into: str


class Calculation:
    """Topics compute through `run`, so the Python shown is the Python that was run.

    `ends` gives the range of a parameter's slider. With `defer`, the truth is left for a second
    calculation, and named in `awaited`. `memory` lasts as long as the view does.
    """

    def __init__(
        self,
        model: Model,
        values: Mapping[str, Any],
        ends: Callable[[str], Any],
        *,
        defer: bool = False,
        memory: dict[Any, Any] | None = None,
    ) -> None:
        self.model, self.values, self.ends, self.defer = model, values, ends, defer
        self.memory = {} if memory is None else memory
        self._failed: dict[str, str] = {}
        self._start()

    def _start(self) -> None:
        self.notes: list[str] = []
        self.awaited: list[str] = []
        self.result: Any = None
        self._truth = ""
        self._code: dict[int, tuple[object, str]] = {id(self.model): (self.model, "model")}
        self._steps: list[_Step] = []

    def __getitem__(self, setting: str) -> Any:
        value = self.values[setting]
        if value == "" and setting in ("shock", "second_shock", "state", "over"):
            missing = {"state": "state variable", "over": "parameter"}.get(setting, "shock")
            raise MethodError(f"This view needs a {missing}, and the model has none.")
        return value

    def truth_method(self, first: str = "exact") -> str | None:
        """The closed form, else the global solution. If neither is in reach, a note says so."""
        left = [method for method in self.model.truth_methods if method not in self._failed]
        if not left:
            reasons = list(self._failed.values())
            self.notes.append(
                f"The truth is left out here. {reasons[-1]}" if reasons else _NO_TRUTH
            )
            return None
        self._truth = first if first in left else left[0]
        return self._truth

    def give_up_truth(self, reason: str) -> bool:
        """Start again without the true solution that was used. False if none was."""
        if not self._truth or (self.defer and self.awaited):
            return False
        self._failed[self._truth] = re.split(r"(?<=\.) ", reason)[0]  # Its advice is for scripts.
        self._start()
        return True

    def arguments(self, entry: Approximation) -> dict[str, Any] | None:
        """The arguments of `solve` for an entry of `compare`, or None if it names nothing."""
        if entry == "order":
            return {"order": self["order"]}
        if entry in ("method", "truth"):
            method = self["method"] if entry == "method" else self.truth_method()
            return None if method in ("none", None) else {"method": method}
        if isinstance(entry, tuple):
            return {"order": entry[1], "method": entry[0]}
        return {"method": entry} if isinstance(entry, str) else {"order": entry}

    def solve(self, entry: Approximation = "order", model: Model | None = None) -> Solution:
        model, options = model or self.model, self.arguments(entry)
        if options is None:
            raise MethodError(self.notes[-1] if entry == "truth" else "No method is chosen.")
        keywords = ", ".join(f"{key}={value!r}" for key, value in options.items())
        return self.known_as(
            model.solve(**options), f"{self._code[id(model)][1]}.solve({keywords})"
        )

    def solutions(
        self, compare: Sequence[Approximation], model: Model | None = None
    ) -> list[Solution]:
        """The distinct solutions asked for. A method that does not apply leaves a note instead.

        The truth and the global solution are put off if they may be and another is there to draw.
        """
        named = [(entry, options) for entry in compare if (options := self.arguments(entry))]
        slow = [entry for entry, options in named if is_slow(entry, options)]
        found: dict[str, Solution] = {}
        refusals = []
        for entry, options in named:
            if self.defer and entry in slow and len(slow) < len(named):
                self.awaited.append(options["method"])
                continue
            try:
                solution = self.solve(entry, model)
                found[solution.name] = solution
            except MethodError as error:
                if entry == "truth":
                    raise
                refusals.append(error)
        if not found and self.awaited:
            self.defer, self.awaited = False, []
            return self.solutions(compare, model)
        if not found:
            if "truth" in compare:
                refusals.append(MethodError(self.notes[-1]))
            raise refusals[0] if refusals else ArgumentError("`compare` names no solution.")
        self.awaited = [name for name in self.awaited if name not in found]
        self.notes += [f"Left out: {error.message}" for error in refusals]
        return list(found.values())

    def require(self, what: str, **notes: bool) -> None:
        """Refuse, in a way that the page can mend, unless the model has each of these notes."""
        if missing := [note for note, present in notes.items() if not present]:
            lines = " and ".join(
                f"`// dsge-widgets: {note} = {_EXAMPLES[note]}`" for note in missing
            )
            raise MissingNotes(
                f"{what} Say which in the file, with a line such as {lines}, or with "
                "`model.annotate`.",
                missing,
            )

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
        return self._record(function, into, arguments, function(**arguments))

    def remembers(self, into: str, key: str) -> bool:
        return into in self.memory and self.memory[into][0] == key

    def recall(self, function: Callable[..., T], into: str, key: str, /, **arguments: Any) -> T:
        """As `run`, but with the last result if that had the same `key`."""
        kept = self.memory.get(into)  # Read once, as another thread may replace it.
        if kept is None or kept[0] != key:
            kept = self.memory[into] = key, function(**arguments)
        return self._record(function, into, arguments, kept[1])

    def _record(self, function: Callable[..., T], into: str, arguments: dict, result: T) -> T:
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
