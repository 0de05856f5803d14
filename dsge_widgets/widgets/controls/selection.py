"""Which of a view's settings get a control, and which are fixed."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from ...errors import ArgumentError, suggestion
from ...pictures.calculation import Topic
from .model_controls import Controls, Sliders, naming


class Selection(NamedTuple):
    keys: list[str]
    fixed: dict[str, Any]


def select(
    controls: Controls,
    topic: Topic,
    sliders: Sliders | None,
    given: Mapping[str, Any],
    shared: bool,
) -> Selection:
    """A `given` value is where its control starts, or fixes the setting if it has no control."""
    reads = topic.reads()
    for key in given.keys() - reads:
        hint = suggestion(key, [*reads, *vars(topic), "sliders", "title", "name"])
        hint = " Set a parameter with `model.calibrate`." if key in controls.parameters else hint
        raise ArgumentError(f"`{topic.name}` has no option `{key}`.{hint}")
    usable = [*reads, *controls.parameters]
    if sliders is None:
        offers = topic.offers or [key for key in reads if key in controls.settings]
        usual = (
            [*controls.main_parameters(), *offers] if controls.chosen is None else controls.chosen
        )
        keys = [key for key in usual if key in usable and not (shared and key in given)]
    else:
        keys = controls.customise(sliders)
    for key in set(keys) - set(usable):
        hint = suggestion(key, usable)
        raise ArgumentError(f"`{topic.name}` has no use for a control `{key}`.{hint}")

    wishes = sliders if isinstance(sliders, Mapping) else {}
    defaults = {
        key: value
        for key, value in topic.defaults().items()
        if key not in controls.by_key and getattr(wishes.get(key), "value", None) is None
    }
    fixed = {}
    for key, value in {**defaults, **given}.items():
        if key in keys:
            if key not in controls.by_key:
                controls.start_at(key, value)
        elif key in controls.settings:
            with naming(key):
                fixed[key] = controls.setting(key).starting_at(value).value
        else:
            fixed[key] = value
    for key in set(reads) - set(fixed):
        controls.setting(key)
    return Selection(list(dict.fromkeys(keys)), fixed)
