"""Runs a student's functions on a lab's cases, and reports on them."""

import inspect
import linecache
import traceback
from collections.abc import Callable, Mapping
from copy import deepcopy
from importlib import import_module
from typing import Any

import numpy as np

from ...errors import position, quoted
from .diagnosis import diagnose
from .report import Report
from .step import Fault, Step

LABS = ("perturbation", "pruning", "long_run_risk", "collocation")

# Advice for an exception whose name or text has these words.
_ADVICE = {
    "loop of ufunc does not support": "NumPy's functions take no symbols: use `sp.exp`, `sp.log`.",
    "Cannot convert expression to float": "A symbol has no value: use `sp.exp` and `sp.log`.",
    "for ^": "A power is `**` in Python, not `^`.",
    "bitwise_xor": "A power is `**` in Python, not `^`.",
    "SimpleNamespace' object is not": "Take a value by its name, after a dot, as in `par.rho`.",
    "broadcast": "Print the `.shape` of each array there. `*` is by element; `@` is for matrices.",
    "matmul": "Print the `.shape` of each matrix there. Is one transposed, or out of order?",
    "converted to Python scalars": "That needs one number and got an array: use `np`, not `math`.",
    "NameError": "Check the spelling, and that the cell which defines or imports it has been run.",
    "OverflowError": "Python's own floats raise this where NumPy's give `inf`: keep to NumPy's.",
}


class _Unwritten(Exception):
    """The function with this name is still a stub."""


class Lab:
    """The checks of one lab. `namespace` is the notebook's `globals()`, where its steps are."""

    def __init__(self, name: str, namespace: Mapping[str, Any]) -> None:
        position(name, LABS, "lab")
        steps = import_module(f".{name}", __package__).STEPS
        self._steps: dict[str, Step] = {step.name: step for step in steps}
        self._namespace = namespace

    def check(self, step: str) -> Report:
        """Try the function of this name on several inputs, and name its likely mistake.

        The report shows itself in a notebook, and is true if the function is right.
        """
        title = self._title(step)
        try:
            self._try(self._steps[step])
        except _Unwritten as stub:
            if str(stub) in self._steps and str(stub) != step:
                return Report("waiting", f"{title} calls `{stub}`, which is not written yet.")
            advice = "Write it in its cell, run that, and check again."
            return Report("waiting", f"{title} is not written yet. {advice}")
        except Fault as fault:
            for earlier in self._steps[step].uses:
                if self.check(earlier).verdict == "wrong":
                    return Report("wrong", f"{title} builds on `{earlier}`. Mend that first.")
            return Report("wrong", f"{title} is not right yet. {fault}")
        return Report("right", f"✓ {title} is right on every input tried.")

    def ready(self, *steps: str) -> bool:
        """Whether these steps, or all if none is named, are right. If not, prints which are not."""
        left = [step for step in steps or self._steps if not self.check(step)]
        if left:
            print(f"Run this cell again when these pass their checks: {', '.join(left)}.")
        return not left

    def _title(self, step: str) -> str:
        return f"Step {position(step, self._steps, 'step') + 1}, `{step}`,"

    def _try(self, step: Step) -> None:
        if step.name not in self._namespace:
            raise _Unwritten(step.name)
        function = self._namespace[step.name]
        if not callable(function):
            raise Fault("That name now holds something other than a function. Run its cell again.")
        cases = step.cases()
        with np.errstate(all="ignore"):
            diagnose(step, cases, [self._call(step, function, case) for case in cases])

    def _call(self, step: Step, function: Callable[..., Any], case: tuple) -> Any:
        arguments = deepcopy(case)
        try:
            result = function(*arguments)
        except Exception as error:
            raise self._explained(step, error) from None
        for name, before, after in zip(inspect.signature(step.answer).parameters, case, arguments):
            if isinstance(before, np.ndarray) and not np.array_equal(before, after):
                raise Fault(f"It changes its argument `{name}`. Work on a copy, or a new array.")
        if result is None or result is Ellipsis:
            raise Fault(f"It returns nothing. End it with `return`, giving {quoted(step.parts)}.")
        return result

    def _explained(self, step: Step, error: Exception) -> Exception:
        """The exception to raise in place of a student's, at the last line that they wrote."""
        frames = traceback.walk_tb(error.__traceback__)
        own = [(frame.f_code, line) for frame, line in frames if frame.f_globals is self._namespace]
        what = f"{type(error).__name__}: {str(error)[:300].rstrip('.')}."
        if not own:
            *names, _slip = inspect.signature(step.answer).parameters
            return Fault(f"It is called as `{step.name}({', '.join(names)})`, which raised {what}")
        code, line = own[-1]
        if isinstance(error, NotImplementedError):
            return _Unwritten(code.co_name)
        source = linecache.getline(code.co_filename, line).strip()
        advice = next((text for words, text in _ADVICE.items() if words in what), step.hint)
        place = f"Line {line} of the cell with `{code.co_name}` raised {what}"
        return Fault("\n".join(filter(None, [place, source and f"`{source}`", advice])))
