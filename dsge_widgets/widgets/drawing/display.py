"""The widgets that show a `Picture`: warnings, a legend, a grid of charts, text and notes."""

from collections.abc import Sequence

import ipywidgets as widgets

from ...errors import ModelError, NoSolutionError
from ...pictures import markup
from ...pictures.layout import HeatPlot, Layout, Limits, LinePlot, Pin
from ...pictures.picture import Picture
from ..lean_widgets import make, update
from ..still import outdated
from .charts import HeatChart, LineChart


class Display:
    """Draw, then `explain`: the head is sent once, with or without a reason above it."""

    def __init__(self, *, typeset: bool = False) -> None:
        self.limits = Limits()
        self.layout = Layout(Picture())
        self.shown: list[LineChart | HeatChart] = []
        self._charts: dict[tuple[type, int], LineChart | HeatChart] = {}
        self.head = make(widgets.HTML, "dw-head")
        self.grid = make(widgets.Box, "dw-grid")
        self.maths = make(widgets.HTMLMath, "dw-typeset mathjax_process") if typeset else None
        self.foot = make(widgets.HTML, "dw-foot")
        self.widgets = tuple(filter(None, (self.head, self.grid, self.maths, self.foot)))

    def draw(self, picture: Picture, pin: Pin | None, *, held: bool) -> None:
        self.layout = layout = self.limits.lay_out(picture, pin, held=held)
        plots = () if outdated() else layout.plots
        self.shown = [self._chart(slot, plot) for slot, plot in enumerate(plots)]
        has_maps = any(isinstance(plot, HeatPlot) for plot in layout.plots)
        is_square = any(isinstance(plot, LinePlot) and plot.panel.square for plot in layout.plots)
        shape = "dw-maps" if has_maps else "dw-square" if is_square else "dw-wide"
        figures = tuple(chart.figure for chart in self.shown)
        count = f"dw-of-{min(len(figures), 5)}"
        update(self.grid, children=figures, _dom_classes=("dw-grid", shape, count))
        if self.maths:
            update(self.maths, value=markup.maths(picture.equations))
        update(self.foot, value=markup.foot(layout))

    def explain(self, warnings: Sequence[str], error: Exception | None) -> None:
        """Show the warnings, and why there is no picture if there is none.

        The stylesheet then greys out the last one, or hides it if the model has no solution.
        """
        words = markup.notes(warnings, "dw-warning")
        words = words and f'<div class="dw-warnings" tabindex="0">{words}</div>'
        classes = ["dw-head"]
        if error is not None:
            words = markup.problem(reason(error)) + words
            classes += ["dw-failed", *["dw-void"] * isinstance(error, NoSolutionError)]
        update(self.head, value=words + markup.head(self.layout), _dom_classes=tuple(classes))

    def close(self) -> None:
        for part in (*self._charts.values(), *self.widgets):
            part.close()

    def _chart(self, slot: int, plot: LinePlot | HeatPlot) -> LineChart | HeatChart:
        kind = LineChart if isinstance(plot, LinePlot) else HeatChart
        if (kind, slot) not in self._charts:
            self._charts[kind, slot] = kind()
        chart = self._charts[kind, slot]
        chart.draw(plot)  # type: ignore[arg-type]
        return chart


def reason(error: Exception) -> str:
    if isinstance(error, ModelError):
        return str(error)
    return f"This could not be computed. {type(error).__name__}: {error}"
