"""One colour and dash for each order, method and scheme, in the light and the dark theme.

The hues are those of Okabe and Ito's colour-blind-safe palette, darkened where they would be
faint on white. A curve's colour is a CSS variable, so a change of theme needs no Python. The
same variable selects its dash and width, which lets one bqplot mark draw all of a chart's curves.
"""

import re
from collections.abc import Iterable
from typing import NamedTuple

HUES = {  # light theme, dark theme
    "ink": ("#1c2330", "#eef1f6"),
    "slate": ("#667085", "#a3adbf"),
    "mist": ("#b4bcc9", "#626b7a"),
    "blue": ("#0072b2", "#56b4e9"),
    "orange": ("#cf8400", "#f0ad2e"),
    "green": ("#008f68", "#2cc79b"),
    "pink": ("#bf5b94", "#e79cc6"),
    "red": ("#d2500a", "#ff8048"),
    "sky": ("#2f9bd6", "#a5dcfb"),
    "ice": ("#8ccbf0", "#2d6f99"),
    "violet": ("#5f43b2", "#b3a0f5"),
    "brown": ("#8a5a2b", "#d2a679"),
}
DIVERGING = ["#08519c", "#6baed6", "#f3f3f1", "#f2a65a", "#a63603"]
SEQUENTIAL = ["#00224e", "#434e6c", "#7d7c78", "#bcae6c", "#fee838"]


class Stroke(NamedTuple):
    hue: str
    dash: str = "none"
    width: float = 2.5


STROKES = {
    "order-1": Stroke("slate", "6 6", 2.25),
    "order-2": Stroke("orange", "13 6"),
    "order-3": Stroke("blue", width=2.75),
    "order-4": Stroke("green", "13 6 1 6"),
    "order-5": Stroke("pink", "20 6 1 6 1 6"),
    "order-6": Stroke("violet", "20 6"),
    "order-7": Stroke("brown", "7 5 7 5 1 5"),
    "order-8": Stroke("ink", "3 6", 2.25),
    "lognormal": Stroke("red", "1 6", 3.5),
    "linear-1": Stroke("sky", "4 9", 3),
    "linear-2": Stroke("violet", "8 7 1 7", 3),
    "truth": Stroke("mist", width=7),
    "pruned": Stroke("ice", width=5),
    "unpruned": Stroke("red", width=1.75),
    "moving-average": Stroke("ink", "1 4", 1.75),
    "total": Stroke("ink"),
    "separate": Stroke("red", "1 6", 3.5),
    "cross": Stroke("pink"),
    "steady-state": Stroke("ink", width=1.5),
    "stochastic-steady-state": Stroke("green", "7 5", 2),
    "ergodic-mean": Stroke("red", "1 5", 2.5),
    "risk": Stroke("violet", "3 6"),
    "series-1": Stroke("blue"),
    "series-2": Stroke("red", "9 6"),
    "series-3": Stroke("green", "1 6", 3.25),
    "series-4": Stroke("violet", "13 6 1 6"),
    "series-5": Stroke("orange", "4 6"),
    "series-6": Stroke("pink", "20 6"),
    "end": Stroke("red", width=1.5),
    "guide": Stroke("slate", width=1),
}
_ORDINALS = ("first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth")
_BY_NAME = (
    (r"conditionally.linear.*\b1\b", "linear-1"),
    (r"conditionally.linear", "linear-2"),
    (r"log-?normal", "lognormal"),
    *((rf"\border {n}\b|{word}.order", f"order-{n}") for n, word in enumerate(_ORDINALS, 1)),
    (r"^(exact|global|truth)", "truth"),
    (r"^unpruned$", "unpruned"),
    (r"^pruned$", "pruned"),
    (r"^moving.average$", "moving-average"),
    (r"^total$", "total"),
    (r"^separate$", "separate"),
    (r"^risk$", "risk"),
    (r"^cross$", "cross"),
    (r"^(deterministic )?steady state$", "steady-state"),
    (r"^stochastic steady state$", "stochastic-steady-state"),
    (r"^ergodic mean$", "ergodic-mean"),
)


def strokes_for(names: Iterable[str]) -> list[str]:
    """A stroke for each curve: its order's or method's own, or else the next free series."""
    names = list(names)
    chosen: list[str] = []
    for name in names:
        own = next((key for pattern, key in _BY_NAME if re.search(pattern, name.lower())), "")
        chosen.append("" if own in chosen else own)
    taken = {STROKES[key].hue for key in chosen if key}
    series = [key for key in STROKES if key.startswith("series")]
    series.sort(key=lambda key: STROKES[key].hue in taken)
    spare = iter(series * len(names))
    return [key or next(spare) for key in chosen]


def depth(stroke: str) -> tuple[bool, float]:
    """The order of drawing: solid under dashed, and wide under narrow, so that none is hidden."""
    return STROKES[stroke].dash != "none", -STROKES[stroke].width


def colour(stroke: str) -> str:
    return f"var(--dw-{stroke})"


def stylesheet() -> str:
    """The CSS that gives each stroke its colour, dash and width."""
    rules = []
    for theme, scope in enumerate([".dw-view", '[data-jp-theme-light="false"] .dw-view']):
        colours = "".join(f"--dw-{key}:{HUES[s.hue][theme]};" for key, s in STROKES.items())
        rules.append(f"{scope}{{{colours}}}")
    rules += [
        f'.dw-view path.line[style*="--dw-{key})"],.dw-view line[style*="--dw-{key})"]'
        f"{{stroke-dasharray:{stroke.dash}!important;stroke-width:{stroke.width}px!important}}"
        for key, stroke in STROKES.items()
    ]
    return "\n".join(rules)
