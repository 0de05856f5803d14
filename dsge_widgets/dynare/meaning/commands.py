"""Commands that are not followed: those passed over, those refused, and the computing command."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass

from ..language import keywords
from ..language.keywords import words
from ..language.source import Span
from ..language.statements import Statement
from .remarks import Remarks
from .values import Values

STRUCTURAL = keywords.DECLARATIONS | words(
    "predetermined_variables change_type model steady_state_model external_function"
)
"""Statements that hold wherever they stand in the file."""

_POLICY = "Optimal policy (`{}`) is not supported. Give the policy as an equation of the model."
_REFUSED_ANYWHERE = (
    dict.fromkeys(keywords.OPTIMAL_POLICY, _POLICY)
    | dict.fromkeys(
        keywords.OCCBIN, "Occasionally binding constraints (OccBin, `{}`) are not supported."
    )
    | dict.fromkeys(keywords.SEMI_STRUCTURAL, "Semi-structural models (`{}`) are not supported.")
    | dict.fromkeys(keywords.MODEL_EDITS, "`{}` is not supported. Edit the model block itself.")
)
_REFUSED_ALONE = dict.fromkeys(
    keywords.PERFECT_FORESIGHT,
    "Perfect foresight simulation (`{}`) is not supported. For a perturbation solution, give the "
    "shocks a variance and use `stoch_simul`.",
) | dict.fromkeys(keywords.SWITCHING, "Markov-switching models and VARs (`{}`) are not supported.")
_WARNINGS = dict.fromkeys(keywords.PERFECT_FORESIGHT, "only the stochastic model is solved") | {
    "histval": "simulations start from the steady state",
    "histval_file": "simulations start from the steady state",
    "smoother2histval": "simulations start from the steady state",
    "initval_file": "its initial values are not used",
    "mshocks": "deterministic shocks are left out",
    "heteroskedastic_shocks": "the variances are constant",
}
_FILTERED = "moments are not filtered unless you ask for it"
_OPTION_WARNINGS = {
    "logdata": "variables stay in levels",
    "one_sided_hp_filter": _FILTERED,
    "bandpass_filter": _FILTERED,
    "relative_irf": "responses are to shocks of one standard deviation",
    "qz_criterium": "the usual threshold for a unit root applies",
}
_FOLLOWED = ("order", "irf", "loglinear", "hp_filter")


def refuse_unsupported(statements: Sequence[Statement]) -> None:
    computes = any(statement.kind in keywords.COMPUTING for statement in statements)
    computed = False
    for statement in statements:
        kind = statement.kind
        computed |= kind in keywords.COMPUTING
        message = _REFUSED_ANYWHERE.get(kind)
        if kind == "osr" and not computed:
            message = _POLICY
        if not computes:
            message = message or _REFUSED_ALONE.get(kind)
        if message:
            raise statement.span.part(0, len(kind)).error(message.format(kind))


def pass_over(statement: Statement, remarks: Remarks) -> None:
    remarks.pass_over(statement.span)
    if statement.kind in _WARNINGS:
        message = f"`{statement.kind}` is passed over: {_WARNINGS[statement.kind]}."
        remarks.warn(statement.span, message)


@dataclass(frozen=True)
class Request:
    """What the computing command asks to see."""

    order: int | None = None
    horizon: int | None = None
    shown: tuple[str, ...] = ()
    in_logs: bool = False
    hp_filter: float | None = None


def read_request(command: Statement, linear: bool, values: Values) -> Request:
    names, remarks, settings = values.names, values.remarks, command.settings()
    if "partial_information" in settings:
        raise command.span.error("Partial information (`partial_information`) is not supported.")
    for option, value in settings.items():
        if option in _OPTION_WARNINGS and value.text != "0":
            remarks.warn(command.span, f"`{option}` is passed over: {_OPTION_WARNINGS[option]}.")
    if unused := [option for option in settings if option not in _FOLLOWED]:
        remarks.pass_over(command.span, f"options of {command.kind}: {', '.join(unused)[:300]}")
    if command.kind != "stoch_simul":
        values.warn_unless_run(
            command.span,
            f"Nothing is estimated: `{command.kind}` is passed over, and the parameters and "
            "shocks keep the values that the file gives them above this line.",
        )

    def whole(option: str, default: int, least: int) -> int:
        if option not in settings:
            return default
        value = settings[option]
        if not re.fullmatch(r"[0-9]{1,6}", value.text) or int(value.text) < least:
            raise value.error(
                f"`{option}` must be a whole number from {least} to 999,999, which is the limit."
            )
        return int(value.text)

    order = whole("order", 2 if command.kind == "stoch_simul" else 1, 1)
    listed = [command.rest.group(name, 0) for name in re.finditer(r"[^\s,]+", command.rest.text)]
    for span in listed:
        if names.kind(span.text) != "var" and not span.text.startswith("AUX_"):
            remarks.warn(span, f"`{span.brief()}` is not a variable, so it is not shown.")
    shown = dict.fromkeys(span.text for span in listed if names.kind(span.text) == "var")
    horizon = whole("irf", 0, 0) or None
    order = 1 if linear else order
    smoothing = _smoothing(settings["hp_filter"]) if "hp_filter" in settings else None
    if smoothing and order > 1:
        remarks.warn(
            command.span,
            f"`hp_filter` applies at order 1 only: at order {order}, moments are not filtered.",
        )
    return Request(order, horizon, tuple(shown), "loglinear" in settings, smoothing)


def _smoothing(value: Span) -> float | None:
    try:
        if 0 <= (smoothing := float(value.text.lower().replace("d", "e"))) < math.inf:
            return smoothing or None
    except ValueError:
        pass
    raise value.error("`hp_filter` must be a number, zero or more, such as 1600.")
