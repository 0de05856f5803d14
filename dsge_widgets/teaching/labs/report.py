"""The outcome of a check, as a notebook shows it."""

import re
from dataclasses import dataclass
from html import escape
from typing import Literal

Verdict = Literal["right", "wrong", "waiting"]

_TONES = {"right": "#008f68", "wrong": "#cf8400", "waiting": "#8a94a3"}
_BOX = (
    "padding:10px 16px;border-left:4px solid {tone};border-radius:8px;background:{tone}1a;"
    "font-size:14px;line-height:1.5;overflow-wrap:anywhere"
)


@dataclass(frozen=True, repr=False)
class Report:
    """True if the step is right. `text` is plain, with code in backticks."""

    verdict: Verdict
    text: str

    def __bool__(self) -> bool:
        return self.verdict == "right"

    def __repr__(self) -> str:
        return self.text

    def _repr_html_(self) -> str:
        body = re.sub("`([^`]+)`", r"<code>\1</code>", escape(self.text)).replace("\n", "<br>")
        return (
            f'<div class="dw-check mathjax_ignore" data-verdict="{self.verdict}" '
            f'style="{_BOX.format(tone=_TONES[self.verdict])}">{body}</div>'
        )
