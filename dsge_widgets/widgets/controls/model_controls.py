"""A model and the controls that move it, which several views can share."""

import warnings
from collections.abc import Iterable, Iterator, Mapping, MutableSet
from contextlib import contextmanager
from functools import cached_property
from os import PathLike
from typing import Any, Protocol

import ipywidgets as widgets

from ...api.loading import load
from ...api.model import Model
from ...errors import ArgumentError, ModelError, suggestion
from ...pictures.model_defaults import parameter_slider, standard_settings
from ...pictures.settings import Setting, Slider, customised
from ...pictures.wording import symbol
from .. import background
from . import link
from .setting_widget import SettingWidget
from .slider_trials import SliderTrials

DEFAULT_MODEL = "recursive_volatility"
MOST_DEFAULT_SLIDERS = 4
Sliders = Iterable[str] | Mapping[str, Any]


class Listener(Protocol):
    def changed(self, keys: list[str]) -> None: ...

    def released(self) -> None: ...

    def live_topics(self) -> Iterable[Any]: ...


class Controls:
    """A model with the sliders that move it. Pass it to several views, and they move together.

    `sliders` names the controls: parameters of the model, or settings such as "order" and "size".
    As a mapping it also gives each a range `(low, high)` or `(low, high, step)`, a list of
    options, a `Slider`, a `Choice`, or None for the usual one. Without it, views offer the model's
    main parameters and their own usual controls. `values` are the settings to start from, and
    `name` stands for these controls in links.

    `model`, `values` and `set` are for the user. The other members are for the views.
    """

    def __init__(
        self,
        model: Model | str | PathLike[str] | None = None,
        sliders: Sliders | None = None,
        *,
        name: str = "controls",
        **values: Any,
    ) -> None:
        background.abandon()
        with warnings.catch_warnings(action="ignore"):  # Every view shows them.
            if not isinstance(model, Model):
                model = load(DEFAULT_MODEL if model is None else model)
            self.settings = standard_settings(model)
        self.base = model
        self.page = link.current_page()
        self.name = self.page.unique(name)
        self.by_key: dict[str, SettingWidget] = {}
        self.listeners: list[Listener] = []
        self.held = False
        self._guessed: MutableSet[str] = set()
        self.linked = True
        self.editable_ranges = False
        self._start = _starting_values(model)
        taken = {*self.settings, *link.FOREIGN, "tab"}
        # A control's key is the name of its setting or parameter, unless a parameter's is taken.
        self.parameters = {f"parameter-{p}" if p in taken else p: p for p in self._start}
        self._calibrated: tuple[dict[str, float], Model] = ({}, model)
        self.chosen = None if sliders is None else self.customise(sliders)
        for key, value in values.items():
            self.start_at(key, value)
        for key in [*(self.chosen or ()), *values.keys() & self.parameters.keys()]:
            self.control(key)

    def __repr__(self) -> str:
        return f"<Controls of {self.base.name}: {self.describe(self.values)}>"

    @property
    def values(self) -> dict[str, Any]:
        """The present value of each control."""
        return {key: control.value for key, control in self.by_key.items()}

    @property
    def model(self) -> Model:
        """The model at the sliders' values. A parameter that was not set follows the file."""
        changes = self._changes(self.moved_values())
        if changes != self._calibrated[0]:
            model = self.base.calibrate(changes) if changes else self.base
            for key, name in self.parameters.items():
                if key in self.by_key and name not in changes:
                    self.by_key[key].follow(model.parameters[name])
            self._calibrated = changes, model
        return self._calibrated[1]

    def moved_values(self) -> dict[str, Any]:
        return {key: control.value for key, control in self.by_key.items() if control.moved}

    def at(self, moved: Mapping[str, Any], keys: Iterable[str]) -> tuple[Model, dict[str, Any]]:
        """The model and the values of `keys`, had only these controls been moved."""
        model = self.base.calibrate(self._changes(moved))
        return model, {
            key: model.parameters[self.parameters[key]]
            if key in self.parameters
            else moved.get(key, self.setting(key).value)
            for key in keys
        }

    def _changes(self, moved: Mapping[str, Any]) -> dict[str, float]:
        """The parameters that are among `moved`, or whose controls start off the file's value."""
        values = {
            key: control.original.value
            for key, control in self.by_key.items()
            if key in self.parameters
            and control.original.value != self._start[self.parameters[key]]
        }
        return {
            self.parameters[k]: v for k, v in {**values, **moved}.items() if k in self.parameters
        }

    def warnings(self) -> Iterable[str]:
        """The model's, at the present settings or the last that it could be given."""
        with warnings.catch_warnings(action="ignore"):
            return dict.fromkeys(self._calibrated[1].warnings)

    def replace_model(self, model: Model) -> None:
        """Go on with another model that has the same names and values, and redraw."""
        self.base, self._calibrated = model, ({}, model)
        for listener in self.listeners:
            for live in listener.live_topics():
                live.invalidate()
        self.changed([])

    def setting(self, key: str) -> Setting:
        if key in self.parameters and key not in self.settings:
            name = self.parameters[key]
            self.settings[key] = parameter_slider(self.base, name, self._start[name])
            if not self.base.label(name).range:
                self._guessed.add(key)
        if key not in self.settings:
            hint = suggestion(key, [*self.parameters, *self.settings])
            raise ArgumentError(f"`{key}` is neither a setting nor a parameter of the model.{hint}")
        return self.settings[key]

    def control(self, key: str) -> SettingWidget:
        """The control for a setting. A new one starts where the page's link says."""
        if key not in self.by_key:
            control = self.by_key[key] = SettingWidget(key, self.setting(key), self.changed)
            if self.linked:
                self._follow_link(control)
        return self.by_key[key]

    def widget(self, key: str) -> widgets.DOMWidget:
        """A control's widget. A guessed range is first cut down to where the model solves."""
        control = self.control(key)
        if key in self._guessed and control.setting is control.original:
            assert isinstance(control.setting, Slider)
            narrowed = self.trials.narrowed(self.parameters[key], control.setting)
            self.settings[key] = control.setting = control.original = narrowed
        self._guessed.discard(key)
        return control.widget

    @cached_property
    def trials(self) -> SliderTrials:
        background.abandon()
        shock, group, order = (self.settings[key].value for key in ("shock", "group", "order"))
        return SliderTrials(self.base, str(shock), str(group).split(","), int(order or 1))

    def value(self, key: str) -> Any:
        return self.by_key[key].value if key in self.by_key else self.setting(key).value

    def ends(self, parameter: str) -> tuple[float, float]:
        """The least and the greatest value that a parameter's control can take."""
        key = next(key for key, name in self.parameters.items() if name == parameter)
        setting = self.by_key[key].setting if key in self.by_key else self.setting(key)
        if isinstance(setting, Slider):
            return setting.low, setting.high
        return min(setting.options), max(setting.options)

    def main_parameters(self) -> list[str]:
        """The keys of those that the file wants on sliders, or of the first that move a chart."""
        keys = {name: key for key, name in self.parameters.items()}
        main = self.base.main_parameters
        if keys and not main:
            sliders = ((name, self.setting(key)) for name, key in keys.items())
            usable = ((name, slider) for name, slider in sliders if isinstance(slider, Slider))
            main = (
                self.trials.moving(usable, MOST_DEFAULT_SLIDERS) or [*keys][:MOST_DEFAULT_SLIDERS]
            )
        return [keys[name] for name in main if name in keys]

    def customise(self, sliders: Sliders) -> list[str]:
        """Take in the user's ranges and options, and return the keys of those controls."""
        names = [sliders] if isinstance(sliders, str) else sliders
        wishes = dict(names) if isinstance(names, Mapping) else dict.fromkeys(names)
        for key, wish in wishes.items():
            is_known = wish is None or key in self.settings or key in self.parameters
            known = self.setting(key) if is_known else None
            with naming(key):
                setting = customised(known, wish)
            if key in self.by_key and setting != known:
                raise ArgumentError(f"`{key}` is shared, so give its range to `Controls`.")
            self.settings[key] = setting
            if wish is not None:
                self._guessed.discard(key)
        return list(wishes)

    def start_at(self, key: str, value: Any) -> None:
        setting = self.setting(key)
        with naming(key):
            self.settings[key] = setting.starting_at(value)

    def set(self, values: Mapping[str, Any] | None = None, /, **more: Any) -> None:
        """Move controls, and redraw once. Nothing moves if a value is out of range."""
        accepted = {}
        for key, value in {**(values or {}), **more}.items():
            if key not in self.by_key:
                raise ArgumentError(f"There is no control `{key}`.{suggestion(key, self.by_key)}")
            with naming(key):
                accepted[key] = self.by_key[key].setting.accept(value)
        for key, value in accepted.items():
            self.by_key[key].set(value)
        self.changed(list(accepted))

    def changed(self, keys: list[str]) -> None:
        for listener in self.listeners:
            listener.changed(keys)

    def hold(self, held: bool) -> None:
        """Note that the reader has taken hold of a slider, or let it go."""
        self.held = held
        if not held:
            for listener in self.listeners:
                listener.released()

    def join(self, listener: Listener) -> None:
        self.listeners.append(listener)
        if self.linked:
            self.page.control_sets.add(self)

    def leave(self, listener: Listener) -> None:
        self.listeners.remove(listener)
        if not self.listeners:
            self.page.control_sets.discard(self)
            for control in self.by_key.values():
                control.close()

    def describe(self, values: Mapping[str, Any]) -> str:
        """'γ = 10, order = 3', for the settings among these that have a control."""
        return ", ".join(
            f"{symbol(key).replace('second_', 'second ')} = {self.by_key[key].describe(value)}"
            for key, value in values.items()
            if key in self.by_key
        )

    def link_values(self, always: Iterable[str]) -> dict[str, Any]:
        """What a link must carry: the controls named, and any other that has been moved."""
        pairs, wanted = {}, frozenset(always)
        for key, control in self.by_key.items():
            setting = control.setting
            if setting != control.original and isinstance(setting, Slider):
                pairs[f"{key}-range"] = (setting.low, setting.high)
            if control.moved or (key in wanted and control.value == control.original.value):
                pairs[key] = control.value
        return pairs

    def pin_from_link(self, view: str) -> dict[str, Any] | None:
        """The moved controls at which the page's link pins a view, if it does."""

        def accept(text: str) -> dict[str, Any]:
            try:
                return {
                    key: (
                        self.by_key[key].setting if key in self.by_key else self.setting(key)
                    ).accept(value)
                    for key, value in link.pinned_values(text).items()
                }
            except ArgumentError:
                raise ArgumentError("must be settings of this view, within their ranges") from None

        return self.page.read(view, link.PIN_KEY, accept) if self.linked else None

    def _follow_link(self, control: SettingWidget) -> None:
        if self.editable_ranges and control.key in self.parameters:
            ends = self.page.read(self.name, f"{control.key}-range", _range)
            if ends and isinstance(control.setting, Slider):
                control.set_range(*ends)
        value = self.page.read(self.name, control.key, control.setting.accept)
        if value is not None:
            control.set(value)


@contextmanager
def naming(key: str) -> Iterator[None]:
    """Put a setting's name in front of what is wrong with its value."""
    try:
        yield
    except ArgumentError as error:
        reason = str(error)
        joined = f" {reason}." if reason[0].islower() else f": {reason}"
        raise ArgumentError(f"`{key}`{joined}") from None


def _starting_values(model: Model) -> dict[str, float]:
    """The parameters that can have sliders. If they cannot be computed, the view will say why."""
    try:
        values = {name: float(model.parameters[name]) for name in model.free_parameters}
    except ModelError:
        return {}
    return {name: value for name, value in values.items() if abs(value) < 1e100}


def _range(text: str) -> tuple[float, float]:
    try:
        low, high = map(float, text.split(","))
        Slider(low, high)
    except ValueError:
        raise ArgumentError("must be two numbers, the lower first") from None
    return low, high
