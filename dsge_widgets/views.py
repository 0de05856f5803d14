"""Live charts for notebooks. Each is one line, takes any model, and can share its sliders.

>>> controls = dw.views.Controls("growth", ["gamma", "order"])
>>> dw.views.responses(controls, variables=["c", "k"])
>>> dw.views.distribution(controls, variable="k")
"""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import fields
from typing import Any

import pandas as pd

from .pictures.calculation import Topic
from .pictures.settings import Choice, Slider
from .pictures.topics import TOPICS
from .pictures.topics.curves import Curves
from .widgets.controls.model_controls import Controls, Sliders
from .widgets.editor import editor
from .widgets.view import Source, View, show

__all__ = ["Choice", "Controls", "Slider", "View", "curves", "editor"]
__all__ += [topic.name for topic in TOPICS]

_COMMON = """

`model` is a model, a built-in's name, a file, or the `Controls` or view whose sliders to share.
`sliders` says which controls to show, as for `Controls`. `name` stands for the view in links.
Other keywords give a setting's first value, or fix it if it has no control. Its settings: {}.
"""


def _view_of(kind: type[Topic]) -> Callable[..., View]:
    """The public function for a topic, whose fields become its keywords."""
    own = {field.name: field.default for field in fields(kind)}

    def view(
        model: Source = None,
        *,
        sliders: Sliders | None = None,
        title: str | None = None,
        name: str | None = None,
        **settings: Any,
    ) -> View:
        topic = kind(**{key: settings.pop(key) for key in own if key in settings})
        return show(model, topic, sliders, title, name, settings)

    first, *rest = (
        p.replace(annotation=p.empty) for p in inspect.signature(view).parameters.values()
    )
    keywords = [rest[0].replace(name=key, default=default) for key, default in own.items()]
    view.__signature__ = inspect.Signature([first, *keywords, *rest])  # type: ignore[attr-defined]
    view.__name__ = view.__qualname__ = kind.name
    view.__doc__ = (inspect.getdoc(kind) or "") + _COMMON.format(", ".join(kind.uses) or "none")
    return view


globals().update({topic.name: _view_of(type(topic)) for topic in TOPICS})


def curves(
    model: Source,
    compute: Callable[..., pd.DataFrame | pd.Series],
    *,
    x_label: str = "",
    y_label: str | Mapping[str, str] = "",
    kind: str = "lines",
    unit: str = "",
    note: str | Callable[[pd.DataFrame], str] = "",
    if_flat: str = "Flat at these settings",
    zero: bool = False,
    slow: bool = False,
    sliders: Sliders | None = None,
    title: str = "",
    name: str | None = None,
    **settings: Any,
) -> View:
    """Your own figure: `compute(model, ...)` returns the DataFrame to draw.

    It gets the model at the sliders' values, and each setting that it names as an argument. The
    frame's index runs across and each column is a curve; with columns (curve, chart) there are
    several charts, and `y_label` may map each to its unit. `kind` may also be "heat", with `unit`
    for the colours, or "table". `note` is a line under the figure, or a function of the frame that
    gives one. `zero` keeps the zero line in view. A `slow` figure waits for a slider's release.
    If the index is named after a parameter, the curves end where the model's solution does.
    """
    topic = Curves(compute, x_label, y_label, kind, unit, note, if_flat, zero, slow)
    return show(model, topic, sliders, title, name, settings)
