"""Compares a student's results with the right ones, and names the likely mistake."""

import inspect
from collections.abc import Callable, Sequence
from types import SimpleNamespace
from typing import Any

import numpy as np

from ...errors import counted, quoted
from .step import Fault, Parts, Step

_TOLERANCE = 1e-6  # of a part's largest entry, which leaves room for a root finder's error
_ZERO = 1e-10

# What any right part may be turned into, and what is then said of it.
_DISTORTIONS: dict[str, Callable[[np.ndarray], np.ndarray]] = {
    "is transposed.": np.transpose,
    "has the wrong sign.": np.negative,
    "is twice what it should be. Is a ½ missing?": lambda right: 2 * right,
    "is half what it should be. Is there a ½ too many?": lambda right: right / 2,
    "is a level, and should be its log.": np.exp,
    "is in percent. Leave out the factor of 100.": lambda right: 100 * right,
}


def diagnose(step: Step, cases: Sequence[tuple], results: Sequence[Any]) -> None:
    """Raise a `Fault` about the first wrong part, unless the result of each case is right."""
    theirs = [_parts(step, result, case) for result, case in zip(results, cases)]
    right = _answers(step, cases)
    for part in range(len(step.parts)):
        agrees = [_same(got[part], wanted[part]) for got, wanted in zip(theirs, right)]
        if not all(agrees):
            cause = _known_mistake(step, cases, theirs, right, part)
            first = agrees.index(False)
            got, wanted = theirs[first][part], right[first][part]
            cause = cause or _kind_of_error(step, step.parts[part], got, wanted, agrees[0])
            if step.quotable and got.shape == wanted.shape:
                cause += "\n" + _example(step, cases[first], step.parts[part], got, wanted)
            raise Fault(cause)


def _answers(step: Step, cases: Sequence[tuple], slip: str = "") -> list[Parts]:
    return [_parts(step, step.answer(*case, slip=slip), case) for case in cases]


def _parts(step: Step, result: Any, case: tuple) -> Parts:
    """A result as one array of real numbers for each part."""
    try:
        result = step.read(result, *case) if step.read else result
        values = [result] if len(step.parts) == 1 else list(result)
        arrays = [np.array(value, dtype=complex) for value in values]
    except (TypeError, ValueError, AttributeError, IndexError, NameError):
        raise Fault(
            f"It should return {quoted(step.parts)}, in the form that its docstring gives. "
            f"What it returns, of type `{type(result).__name__}`, could not be read so."
        ) from None
    if len(arrays) != len(step.parts):
        raise Fault(f"It returns {counted(len(arrays), 'value')}, not {quoted(step.parts)}.")
    return [np.where(np.abs(array.imag) > _ZERO, np.nan, array.real) for array in arrays]


def _close(got: np.ndarray, wanted: np.ndarray) -> np.ndarray:
    size = np.max(np.abs(wanted), initial=0, where=np.isfinite(wanted))
    return np.isclose(got, wanted, rtol=0, atol=_TOLERANCE * size + _ZERO, equal_nan=True)


def _same(got: np.ndarray, wanted: np.ndarray) -> bool:
    return got.shape == wanted.shape and bool(_close(got, wanted).all())


def _known_mistake(
    step: Step, cases: Sequence[tuple], theirs: list[Parts], right: list[Parts], part: int
) -> str:
    """The mistake that gives the student's value of this part in every case, or ''."""

    def explains(values: list[np.ndarray]) -> bool:
        return all(_same(got[part], value) for got, value in zip(theirs, values))

    for slip, message in step.slips.items():
        if explains([parts[part] for parts in _answers(step, cases, slip)]):
            return message
    for other in range(len(step.parts)):
        if explains([parts[other] for parts in right]):
            return f"The results are out of order. Return {quoted(step.parts)}, in that order."
    for message, distort in _DISTORTIONS.items():
        if explains([distort(parts[part]) for parts in right]):
            return f"`{step.parts[part]}` {message}"
    shaped = [
        got
        for got, wanted in zip(theirs, right)
        if [*map(np.shape, got)] == [*map(np.shape, wanted)]
    ]
    return next((text for text, shows in step.symptoms.items() if any(map(shows, shaped))), "")


def _kind_of_error(
    step: Step, name: str, got: np.ndarray, wanted: np.ndarray, right_at_first: bool
) -> str:
    if got.shape != wanted.shape:
        reshaped = got.size == wanted.size and _same(got.reshape(wanted.shape), wanted)
        advice = "Its numbers are right: reshape it." if reshaped else step.hint
        return f"`{name}` is {_shape(got)}, and should be {_shape(wanted)}. {advice}"
    if (np.isfinite(wanted) & ~np.isfinite(got)).any():
        return f"`{name}` is not a finite real number everywhere. {step.hint}"
    if right_at_first:
        return (
            f"`{name}` is right for the first input, but not for all. Does the function use a "
            "fixed number, or a variable of the notebook, in place of an argument?"
        )
    return f"`{name}` is wrong. {step.hint}"


def _shape(array: np.ndarray) -> str:
    return f"an array of shape {array.shape}" if array.ndim else "one number"


def _example(step: Step, case: tuple, name: str, got: np.ndarray, wanted: np.ndarray) -> str:
    """The first wrong entry, and those of the arguments that are short enough to quote."""
    index = tuple(np.argwhere(~_close(got, wanted))[0])
    entry = f"{name}[{', '.join(map(str, index))}]" if index else name
    given: dict[str, float] = {}
    for key, value in zip(inspect.signature(step.answer).parameters, case):
        if isinstance(value, SimpleNamespace):
            given |= {f"{key}.{field}": number for field, number in vars(value).items()}
        elif isinstance(value, int | float):
            given[key] = value
    inputs = ", ".join(f"{key} = {value:.6g}" for key, value in given.items())
    return f"`{entry}` came out as {got[index]:.7g}, and should be {wanted[index]:.7g}" + (
        f", with {inputs}." if inputs else "."
    )
