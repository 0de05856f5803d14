"""The explorer: every view of one model as tabs, beside one set of sliders."""

from collections.abc import Iterable, Sequence
from os import PathLike
from typing import Any

import ipywidgets as widgets

from ..api.model import Model
from ..errors import ArgumentError
from ..pictures import markup, topics
from ..pictures.calculation import Topic
from ..pictures.model_defaults import variable_groups
from ..pictures.settings import Choice, Slider
from ..solvers.perturbation.limits import HIGHEST_ORDER
from .controls.model_controls import DEFAULT_MODEL, Controls, Sliders
from .controls.range_form import RangeForm
from .lean_widgets import make
from .live_topic import LiveTopic
from .view import View

OPENING_SHOCK = "e_s"  # the default model's volatility shock, which all of its sliders affect


def explore(
    model: Model | str | PathLike[str] | None = None,
    *,
    sliders: Sliders | None = None,
    variables: Sequence[str] | None = None,
    title: str | None = None,
    link: bool = True,
    **settings: Any,
) -> View:
    """The explorer for a model, a built-in's name or a file; by default `recursive_volatility`.

    `sliders` are the parameters to keep in view, with ranges if it is a mapping; the others fold
    away. `variables` are those whose responses come first. `settings` are where to start, such as
    `order=2`, `shock="e_a"` or `tab="policy"`. Without `link` the explorer neither reads nor
    offers links, as suits a model that a link could not bring back.
    """
    controls = Controls(model, name="explorer")
    controls.linked, controls.editable_ranges = link, True
    tabs = {topic.name: topic for topic in topics.for_explorer()}
    controls.settings["group"] = variable_groups(controls.base, variables)
    labels = {name: topic.tab or topic.title for name, topic in tabs.items()}
    controls.settings["tab"] = Choice(labels, "responses", "Tab")
    if controls.base.name == DEFAULT_MODEL and OPENING_SHOCK in controls.base.shocks:
        controls.start_at("shock", OPENING_SHOCK)
    chosen = None if sliders is None else controls.customise(sliders)
    for key, value in settings.items():
        controls.start_at(key, value)
    chosen = controls.main_parameters() if chosen is None else chosen
    return Explorer(controls, tabs, chosen, controls.base.title if title is None else title)


class Explorer(View):
    """A tab's topic, and the folded controls, are built when they are first opened."""

    def __init__(
        self, controls: Controls, tabs: dict[str, Topic], chosen: list[str], title: str
    ) -> None:
        reads = [key for topic in tabs.values() for key in topic.reads()]
        keys = list(dict.fromkeys([*controls.parameters, *reads]))
        for key in set(chosen) - set(keys):
            raise ArgumentError(f"The explorer has no use for a control `{key}`.")
        self._topics, self._chosen = tabs, chosen
        tab = controls.control("tab").value
        for key in keys:
            controls.control(key)
        self.controls = controls
        self._live_topics: dict[str, LiveTopic] = {}
        for name in tabs:
            if controls.pin_from_link(f"{controls.name}.{name}") is not None:
                self._live_topic(name)
        self._ranges: RangeForm | None = None
        options = [(topic.tab or topic.title, name) for name, topic in tabs.items()]
        self._tabs = make(widgets.ToggleButtons, "dw-tabs", options=options, value=tab)
        self._tabs.observe(lambda change: controls.set({"tab": change["new"]}), "value")
        self._more = make(widgets.ToggleButton, "dw-more", description="More settings")
        self._more.observe(lambda _: self._unfold(), "value")
        self._limit = make(widgets.HTML, "dw-limit", value=_order_limit(controls.base))
        super().__init__(controls, self._live_topic(tab), keys, title, controls.name, "explorer")
        self._notice.value = self._notices()

    def _parts(self) -> list[widgets.Widget]:
        return [self._toolbar, self._notice, self._tabs, self._side, self._main]

    def close(self) -> None:
        super().close()
        for part in filter(None, (self._more, self._limit, self._ranges)):
            part.close()

    def live_topics(self) -> Iterable[LiveTopic]:
        return self._live_topics.values()

    def _live_topic(self, tab: str) -> LiveTopic:
        if tab not in self._live_topics:
            name = f"{self.controls.name}.{tab}"
            self._live_topics[tab] = LiveTopic(self._topics[tab], self.controls, {}, name)
        return self._live_topics[tab]

    def _offered_keys(self) -> list[str]:
        topic = self._live.topic
        chosen = [key for key in self._chosen if key in (*self.controls.parameters, *topic.reads())]
        group = ["group"] if "group" in topic.reads() else []
        return list(dict.fromkeys([*chosen, *topic.offers, *group]))

    def _side_widgets(self) -> list[widgets.Widget]:
        controls, offered = self.controls, self._offered_keys()
        side = super()._side_widgets()
        if self._limit.value and "order" in offered:
            above = self._useful(offered[: offered.index("order") + 1])
            side.insert(len(above), self._limit)
        side.append(self._more)
        if self._more.value:
            others = [
                k for k in (*self._live.topic.reads(), *controls.parameters) if k not in offered
            ]
            side += [controls.widget(key) for key in self._useful(others)]
            parameters = map(controls.control, controls.parameters)
            sliders = [control for control in parameters if isinstance(control.setting, Slider)]
            if sliders:
                self._ranges = self._ranges or RangeForm(sliders, controls.changed)
                side.append(self._ranges.widget)
        return side

    def _unfold(self) -> None:
        self.controls.trials.allow(4)
        self._arrange()

    def changed(self, keys: list[str]) -> None:
        for live in self._live_topics.values():
            live.note_change(keys)
        tab = self.controls.value("tab")
        if tab != self._live.topic.name:
            self._live = self._live_topic(tab)
            self._live.invalidate()
            self._refresh()
            self._arrange()
            self._tabs.value = tab
        self._refresh()

    def reset(self) -> None:
        for live in self._live_topics.values():
            live.reset()
        super().reset()
        if self._ranges:
            self._ranges.show()

    def _notices(self) -> str:
        model = self.controls.base
        count = len(model.passed_over)
        return super()._notices() + markup.folded(
            f"Passed over in the file ({count})", model.passed_over
        )


def _order_limit(model: Model) -> str:
    """Why the order slider stops early, if it does."""
    live = model.max_live_order
    if live >= HIGHEST_ORDER:
        return ""
    if model.max_order > live:
        reason = f"too slow for a slider. In Python, `solve` goes to order {model.max_order}"
    else:
        reason = "past the limit on memory"
    return markup.notes([f"Stops at order {live}: for this model order {live + 1} is {reason}."])
