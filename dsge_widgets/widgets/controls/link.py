"""Settings carried by the query string of a page under Voila.

A pair is `gamma=20`, for every view of the page that has such a control, or `responses.gamma=20`,
for the controls of one name. `responses.link-pin=gamma:5;order:2` pins that view at the defaults
but for those settings. Only names that a control asks for are ever used, and the pairs that
belong to Jupyter, such as its token, are dropped as the query is read.
"""

import os
from collections import Counter
from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import Any
from urllib.parse import parse_qsl, urlencode
from weakref import WeakSet

from ...errors import ArgumentError
from ...pictures.wording import shorten

FORMAT = "1"
FORMAT_KEY, VIEW_KEY, PIN_KEY = "link-format", "link-view", "link-pin"
FOREIGN = frozenset(
    {"token", "_xsrf", "theme", "template", "next", "redirects", "fbclid", "gclid"}
    | {"reveal", "projector"}
)
_FOREIGN_PREFIXES = ("voila-", "utm_")
_MOST_NOTES = 6


class Page:
    """The link that opened this kernel's page, and the controls that have appeared on it."""

    def __init__(self, query: str) -> None:
        pairs = {
            key: value
            for key, value in parse_qsl(query, keep_blank_values=True)
            if key not in FOREIGN and not key.startswith(_FOREIGN_PREFIXES)
        }
        self.target = pairs.pop(VIEW_KEY, "")
        self.control_sets: WeakSet[Any] = WeakSet()
        self.has_chart = False
        self._reported = False
        self._problems: dict[str, str] = {}
        if pairs.pop(FORMAT_KEY, FORMAT) != FORMAT:
            self._problems[FORMAT_KEY] = (
                "This link comes from a later release; some of it may be lost."
            )
        self._pairs = pairs
        self._unread = dict.fromkeys(pairs)
        self._names: Counter[str] = Counter()

    def claim_report(self) -> bool:
        """True for the first view that asks, which is to show the notes on the link."""
        first, self._reported = not self._reported, True
        return first

    def unique(self, name: str) -> str:
        """The name, numbered from its second use on the page."""
        self._names[name] += 1
        return name if self._names[name] == 1 else f"{name}{self._names[name]}"

    def read(self, scope: str, key: str, accept: Callable[[str], Any]) -> Any:
        """What `accept` makes of the link's value for a control, or None if it has no good one."""
        given = [name for name in (f"{scope}.{key}", key) if name in self._pairs]
        for name in given:
            self._unread.pop(name, None)
        if not given:
            return None
        try:
            return accept(self._pairs[given[0]])
        except ArgumentError as error:
            self._problems[given[0]] = (
                f"The link sets `{key}` to “{shorten(self._pairs[given[0]], 24)}”, "
                f"but it {error}. The default is shown."
            )
            return None

    def notes(self) -> list[str]:
        """What was wrong with the link. The value of an unknown name is never repeated."""
        notes = list(self._problems.values()) + [
            f"The link sets `{shorten(name, 40)}`, which this page does not have. It is ignored."
            for name in self._unread
        ]
        if len(notes) > _MOST_NOTES:
            notes[_MOST_NOTES:] = [f"The link has {len(notes) - _MOST_NOTES} more such faults."]
        return notes


def query(values: Mapping[str, Any], view: str = "") -> str:
    pairs = {key: _text(value) for key, value in values.items()}
    return urlencode(
        {**pairs, **({VIEW_KEY: view} if view else {}), FORMAT_KEY: FORMAT}, safe=",:;"
    )


def pinned_values(text: str) -> dict[str, str]:
    """The settings in the value of a pair for a pin."""
    return dict(parse_qsl(text.replace(":", "="), keep_blank_values=True, separator=";"))


def _text(value: Any) -> str:
    if isinstance(value, Mapping):
        inner = urlencode({key: _text(item) for key, item in value.items()}, safe=",")
        return inner.replace("=", ":").replace("&", ";")
    if isinstance(value, tuple):
        return ",".join(map(_text, value))
    return repr(value).removesuffix(".0") if isinstance(value, float) else str(value)


def under_voila() -> bool:
    return "VOILA_REQUEST_URL" in os.environ


def current_page() -> Page:
    return _page(os.environ.get("QUERY_STRING", ""))


_page = lru_cache(maxsize=1)(Page)
