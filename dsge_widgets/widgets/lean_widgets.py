"""Small pieces that keep a page light: few widget models, and no message that changes nothing."""

from typing import Any

import ipywidgets as widgets
import numpy as np

_shared: dict[type, widgets.Widget] = {}


def shared(kind: type) -> widgets.Widget:
    """The one empty layout or style of this kind. The stylesheet does all the styling."""
    if kind not in _shared or _shared[kind].comm is None:
        _shared[kind] = kind()
    return _shared[kind]


def make(kind: type, classes: str, **traits: Any) -> Any:
    """A widget with these CSS classes, and no layout or style model of its own."""
    if hasattr(kind, "style"):
        traits["style"] = shared(kind.style.klass)
    return kind(layout=shared(widgets.Layout), _dom_classes=classes.split(), **traits)


def update(widget: widgets.Widget, **traits: Any) -> None:
    """Set the traits that differ, in one message."""
    changed = {name: new for name, new in traits.items() if _differs(getattr(widget, name), new)}
    if changed:
        with widget.hold_sync():
            for name, new in changed.items():
                setattr(widget, name, new)


def _differs(old: Any, new: Any) -> bool:
    if isinstance(new, np.ndarray):
        return old is None or not np.array_equal(old, new, equal_nan=new.dtype.kind == "f")
    return bool(old != new)
