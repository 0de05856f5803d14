"""The work that the warm parent does once, so that no visitor's kernel has to."""

import re
import sys
import warnings
from collections.abc import Iterator
from contextlib import suppress
from importlib import import_module
from pathlib import Path

import dsge_widgets as dw

from ...widgets.controls.model_controls import DEFAULT_MODEL
from ..course import lessons

# Not matplotlib: few visitors ask for a figure.
MODULES = (
    "ipykernel.kernelapp",
    f"{__package__}.discretion",
    "dsge_widgets.views",
    "dsge_widgets.teaching",
    "dsge_widgets.widgets.explorer",
)
# What some versions of IPython and the libraries import only when it is first used.
LATE_MODULES = (
    "ipykernel.debugger",
    "IPython.core.completerlib",
    "IPython.core.debugger",
    "IPython.core.logger",
    "IPython.core.oinspect",
    "IPython.extensions.storemagic",
)
ORDERS = (1, 2, 3)


def import_modules() -> None:
    for name in MODULES:
        import_module(name)
    for name in LATE_MODULES:
        with suppress(ImportError):
            import_module(name)


def rehearsals(folder: Path) -> Iterator[str]:
    """Solve the built-in models that the pages name, pausing after each.

    That leaves the grammar, the parsed files and the solvers' index tables in their caches.
    """
    code = "".join(page.code for page in lessons(folder))
    named = [name for name in dw.builtin_models() if re.search(f"[\"']{name}[\"']", code)]
    # A view that names no model shows the default.
    for name in dict.fromkeys([DEFAULT_MODEL, *named] if "dsge_widgets" in code else []):
        with warnings.catch_warnings(action="ignore"), suppress(dw.ModelError):
            model = dw.load(name)
            for order in ORDERS:
                model.solve(order=order).irf(model.shocks[0])
        yield name


def redo_in_kernel() -> None:
    """Do what the libraries do on import, had they been imported inside this kernel."""
    import ipywidgets
    import numpy as np
    import pandas as pd

    # Python's own `random` is seeded anew at each fork.
    np.random.seed()
    if "sympy" in sys.modules:
        sys.modules["sympy.core.random"].seed()
    ipywidgets.register_comm_target()
    pd.set_option("display.max_columns", 20)  # It took the parent for a terminal.
