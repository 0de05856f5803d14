"""Live charts and lessons on risk in DSGE models.

>>> import dsge_widgets as dw
>>> dw.load("growth").solve(order=3).irf("e_a").shape
(40, 3)
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .errors import ModelError, ModelWarning

if TYPE_CHECKING:
    from . import teaching, views
    from .analysis.simulation import Paths
    from .api.loading import builtin_models, load, parse
    from .api.model import Model
    from .api.solution import Solution
    from .widgets.explorer import explore

__all__ = [
    "Model",
    "ModelError",
    "ModelWarning",
    "Paths",
    "Solution",
    "builtin_models",
    "explore",
    "load",
    "parse",
    "teaching",
    "views",
]

# Loaded on first use: a script needs no widgets, and the web server needs no solver.
_HOMES = {
    "Model": "api.model",
    "Paths": "analysis.simulation",
    "Solution": "api.solution",
    "builtin_models": "api.loading",
    "explore": "widgets.explorer",
    "load": "api.loading",
    "parse": "api.loading",
}


def __getattr__(name: str) -> Any:
    if name in ("teaching", "views"):
        return import_module(f".{name}", __name__)
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    globals()[name] = getattr(import_module(f".{_HOMES[name]}", __name__), name)
    return globals()[name]


def __dir__() -> list[str]:
    return list(__all__)
