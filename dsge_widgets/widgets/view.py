"""The widget that the functions of `dw.views` and `dw.explore` return."""

from collections.abc import Mapping
from os import PathLike
from typing import Any

import ipywidgets as widgets

from ..api.model import Model
from ..pictures.calculation import Topic
from .controls.selection import select
from .controls.shared import Controls
from .controls.state import Sliders
from .factory import shared
from .live_topic import LiveTopic
from .presenter import Presenter


class View(widgets.Box):
    """A live chart or table with its `controls`. Get one from `dw.views` or `dw.explore`."""

    def __init__(self, controls: Controls, presenter: Presenter, kind: str) -> None:
        self.controls, self._presenter = controls, presenter
        classes = ("dw-view", f"dw-view-{kind}", "mathjax_ignore")
        super().__init__(presenter.parts(), layout=shared(widgets.Layout), _dom_classes=classes)

    def __repr__(self) -> str:
        presenter = self._presenter
        return f"<View {presenter.name} of {presenter.state.base.name}>"

    @property
    def data(self) -> Any:
        """The numbers shown, as a DataFrame. It raises the error shown, if there is one."""
        return self._presenter.calc().result

    @property
    def error(self) -> Exception | None:
        """Why the view cannot draw at the present settings, if it cannot."""
        self._presenter.catch_up()
        return self._presenter.live.error

    def set(self, values: Mapping[str, Any] | None = None, /, **more: Any) -> None:
        """Move controls, as in `view.set(gamma=20, order=2)`."""
        self.controls.set(values, **more)

    def python(self) -> str:
        """A script that leaves the numbers shown in `result`."""
        return self._presenter.calc().python()

    def csv(self) -> str:
        """The numbers shown as CSV text, with units in the headings."""
        self._presenter.calc()
        return self._presenter.live.display.picture.csv()

    def query(self) -> str:
        """The query string that opens this page under Voila at the present settings."""
        return self._presenter.query()

    def pin(self) -> None:
        """Keep what is shown in view, faintly, to compare with what comes next."""
        self._presenter.set_pin(True)

    def unpin(self) -> None:
        self._presenter.set_pin(False)

    def reset(self) -> None:
        """Put the view's controls back to their defaults, and drop what is pinned."""
        self._presenter.reset()

    def close(self) -> None:
        """Release the view and all the widgets that are its alone."""
        if self.comm is not None:
            self._presenter.close()
        super().close()


Source = Model | Controls | View | str | PathLike[str] | None


def show(
    source: Source,
    topic: Topic,
    sliders: Sliders | None,
    title: str | None,
    name: str | None,
    settings: Mapping[str, Any],
) -> View:
    """A view of a topic, on controls of its own or on shared ones."""
    name = name or topic.name
    if isinstance(source, Controls | View):
        controls = source.controls if isinstance(source, View) else source
        name, is_shared = controls._state.page.unique(name), True
    else:
        controls = Controls(source, name=name)
        name, is_shared = controls._state.name, False
    state = controls._state
    keys, fixed = select(state, topic, sliders, settings, is_shared)
    title = topic.title if title is None else title
    return View(
        controls, Presenter(state, LiveTopic(topic, state, fixed), keys, title, name), topic.name
    )
