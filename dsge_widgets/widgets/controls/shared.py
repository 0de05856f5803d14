"""A model and the controls that move it, which several views can share."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from os import PathLike
from typing import Any, Protocol

from ...api.loading import load
from ...api.model import Model
from ...errors import ArgumentError, ModelError, suggestion
from ...pictures.model_defaults import parameter_slider, standard_settings
from ...pictures.settings import Setting, Slider, customised
from ...pictures.wording import symbol
from . import link
from .setting_widget import SettingWidget

DEFAULT_MODEL = "recursive_volatility"
MOST_DEFAULT_SLIDERS = 4
Sliders = Iterable[str] | Mapping[str, Any]


class Listener(Protocol):
    def changed(self, keys: list[str]) -> None: ...

    def released(self) -> None: ...


class Controls:
    """A model with the sliders that move it. Pass it to several views, and they move together.

    `sliders` names the controls: parameters of the model, or settings such as "order" and "size".
    As a mapping it also gives each a range `(low, high)` or `(low, high, step)`, a list of
    options, a `Slider`, a `Choice`, or None for the usual one. Without it, views offer the model's
    main parameters and their own usual controls. `values` are the settings to start from, and
    `name` stands for these controls in links.
    """

    def __init__(
        self,
        model: Model | str | PathLike[str] | None = None,
        sliders: Sliders | None = None,
        *,
        name: str = "controls",
        **values: Any,
    ) -> None:
        if not isinstance(model, Model):
            model = load(DEFAULT_MODEL if model is None else model)
        self.base = model
        self.page = link.current_page()
        self.name = self.page.unique(name)
        self.settings = standard_settings(model)
        self.by_key: dict[str, SettingWidget] = {}
        self.listeners: list[Listener] = []
        self.held = False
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
        controls = {p: self.by_key[k] for k, p in self.parameters.items() if k in self.by_key}
        changes = {
            name: control.value
            for name, control in controls.items()
            if control.moved or control.original.value != self._start[name]
        }
        if changes != self._calibrated[0]:
            model = self.base.calibrate(changes) if changes else self.base
            for name in controls.keys() - changes.keys():
                controls[name].follow(model.parameters[name])
            self._calibrated = changes, model
        return self._calibrated[1]

    def setting(self, key: str) -> Setting:
        if key in self.parameters and key not in self.settings:
            name = self.parameters[key]
            self.settings[key] = parameter_slider(self.base, name, self._start[name])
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
        keys = {name: key for key, name in self.parameters.items()}
        main = self.base.main_parameters or list(keys)[:MOST_DEFAULT_SLIDERS]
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
