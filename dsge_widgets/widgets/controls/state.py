"""The state that views share: a model, its settings, and the controls made for them so far."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any, Protocol

from ...api.model import Model
from ...errors import ArgumentError, ModelError, suggestion
from ...pictures.model_defaults import parameter_slider, standard_settings
from ...pictures.settings import Setting, Slider, customised
from ...pictures.wording import symbol
from . import link
from .setting_widget import Control

MOST_DEFAULT_SLIDERS = 4
Sliders = Iterable[str] | Mapping[str, Any]


class Listener(Protocol):
    def changed(self, keys: list[str]) -> None: ...

    def released(self) -> None: ...


class ControlSet:
    """Settings and parameters go by a key, which is their name unless a parameter's is taken."""

    def __init__(self, model: Model, name: str) -> None:
        self.base = model
        self.page = link.current_page()
        self.name = self.page.unique(name)
        self.settings = standard_settings(model)
        self.controls: dict[str, Control] = {}
        self.chosen: list[str] | None = None
        self.listeners: list[Listener] = []
        self.held = False
        self.linked = True
        self.editable_ranges = False
        self._start = _starting_values(model)
        taken = {*self.settings, *link.FOREIGN, "tab"}
        self.parameters = {f"parameter-{p}" if p in taken else p: p for p in self._start}
        self._calibrated: tuple[dict[str, float], Model] = ({}, model)

    def model(self) -> Model:
        """The model at the controls' values. A parameter that was not set follows the file."""
        controls = {p: self.controls[k] for k, p in self.parameters.items() if k in self.controls}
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

    def control(self, key: str) -> Control:
        """The control for a setting. A new one starts where the page's link says."""
        if key not in self.controls:
            control = self.controls[key] = Control(key, self.setting(key), self.changed)
            if self.linked:
                self._follow_link(control)
        return self.controls[key]

    def value(self, key: str) -> Any:
        return self.controls[key].value if key in self.controls else self.setting(key).value

    def ends(self, parameter: str) -> tuple[float, float]:
        """The least and the greatest value that a parameter's control can take."""
        key = next(key for key, name in self.parameters.items() if name == parameter)
        setting = self.controls[key].setting if key in self.controls else self.setting(key)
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
            if key in self.controls and setting != known:
                raise ArgumentError(f"`{key}` is shared, so give its range to `Controls`.")
            self.settings[key] = setting
        return list(wishes)

    def start_at(self, key: str, value: Any) -> None:
        setting = self.setting(key)
        with naming(key):
            self.settings[key] = setting.starting_at(value)

    def set(self, values: Mapping[str, Any]) -> None:
        accepted = {}
        for key, value in values.items():
            if key not in self.controls:
                raise ArgumentError(f"There is no control `{key}`.{suggestion(key, self.controls)}")
            with naming(key):
                accepted[key] = self.controls[key].setting.accept(value)
        for key, value in accepted.items():
            self.controls[key].set(value)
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
            for control in self.controls.values():
                control.close()

    def describe(self, values: Mapping[str, Any]) -> str:
        """'γ = 10, order = 3', for the settings among these that have a control."""
        return ", ".join(
            f"{symbol(key).replace('second_', 'second ')} = {self.controls[key].describe(value)}"
            for key, value in values.items()
            if key in self.controls
        )

    def link_values(self, always: Iterable[str]) -> dict[str, Any]:
        """What a link must carry: the controls named, and any other that has been moved."""
        pairs, wanted = {}, frozenset(always)
        for key, control in self.controls.items():
            setting = control.setting
            if setting != control.original and isinstance(setting, Slider):
                pairs[f"{key}-range"] = (setting.low, setting.high)
            if control.moved or (key in wanted and control.value == control.original.value):
                pairs[key] = control.value
        return pairs

    def _follow_link(self, control: Control) -> None:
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
