"""The errors that a user's model can cause, and where in the file they point."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches
from numbers import Real


@dataclass(frozen=True)
class Place:
    """A stretch of one line of a model file. Lines and columns count from 1."""

    file: str
    line: int
    column: int = 1
    width: int = 1
    text: str = ""

    def __str__(self) -> str:
        return f"{self.file}, line {self.line}"

    def excerpt(self) -> str:
        """The line, cut to a readable length, with carets under the stretch."""
        first = max(0, self.column - 81)
        shown = self.text[first : first + 160].replace("\t", " ").rstrip()
        offset = self.column - 1 - first
        carets = "^" * max(1, min(self.width, len(shown) - offset))
        return f"    {shown}\n    {' ' * offset}{carets}"


class ModelError(Exception):
    """Base class of every error that a user's model can cause."""

    def __init__(self, message: str, place: Place | None = None) -> None:
        self.message = message
        self.place = place
        if place is not None:
            message = f"{place}: {message}"
            if place.text.strip():
                message += "\n" + place.excerpt()
        super().__init__(message)

    def __copy__(self) -> "ModelError":
        """The same error with no traceback. `__init__` is not run, as it would add to the text."""
        twin = type(self).__new__(type(self), *self.args)
        vars(twin).update(vars(self))
        return twin


class ArgumentError(ModelError, ValueError):
    """A name or value passed to a method does not fit the model."""


class SteadyStateError(ModelError):
    """No steady state was found, or the one given fails the equations."""


class StabilityError(ModelError):
    """The Blanchard-Kahn conditions fail."""


class MethodError(ModelError):
    """The model is outside a method's class, or the method did not converge."""


class NoSolutionError(ModelError):
    """The model itself has no solution at these parameters, as when utility is infinite."""


class LimitError(ModelError):
    """The model or the request is past a stated size limit."""


class ModelWarning(UserWarning):
    """Something in the model file could make the result differ from Dynare's."""


def suggestion(name: str, known: Iterable[str]) -> str:
    """' Did you mean `x`?' for the nearest known name, or '' if none is near."""
    by_lower = {candidate.lower(): candidate for candidate in known}
    nearest = get_close_matches(name.lower()[:100], list(by_lower), n=1, cutoff=0.6)
    return f" Did you mean `{by_lower[nearest[0]]}`?" if nearest else ""


def quoted(names: Iterable[str], most: int = 12) -> str:
    """'`a`, `b` and `c`', cut after `most` names."""
    items = [f"`{name}`" for name in names]
    if len(items) > most:
        items[most:] = [f"{len(items) - most} more"]
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def counted(number: int, noun: str) -> str:
    """'1 root', '2 roots'."""
    return f"{number} {noun}" + "s" * (number != 1)


def finite(value: object, name: str) -> float:
    """The value as a float, or an error that names it."""
    try:
        if isinstance(value, float | Real) and math.isfinite(value):
            return float(value)
    except OverflowError:
        raise ArgumentError(f"The value of `{name}` is too large.") from None
    raise ArgumentError(f"`{name}` must be a finite number, not {repr(value)[:60]}.")


def position(name: str, known: Iterable[str], kind: str) -> int:
    """The index of `name` among `known`, or an error that offers the choices."""
    names = list(known)
    if name in names:
        return names.index(name)
    choices = f" The choices are {quoted(names)}." if names else f" The model has no {kind}."
    raise ArgumentError(f"`{name}` is not a known {kind}.{suggestion(str(name), names) or choices}")
