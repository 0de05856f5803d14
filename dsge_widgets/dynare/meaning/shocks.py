"""The `shocks` block and `Sigma_e`, which set the covariance of the shocks."""

import re
from collections.abc import Callable
from functools import partial

from ...model.expressions import Expr, call
from ..language.parser import parse_expression
from ..language.source import Span
from ..language.statements import Statement, missing_semicolon
from .evaluation import Evaluator
from .values import Unknown, Values

_ENTRY = re.compile(r"(var|corr)\s+(\w+)\s*(?:,\s*(\w+)\s*)?(=|$)", re.I)
_FOLLOWER = re.compile(r"(stderr|periods|values)\b", re.I)
_FORMS = "`var e; stderr 0.01;`, `var e = 0.0001;`, `var e, u = 0.00005;` or `corr e, u = 0.5;`"


def read_shocks(statement: Statement, values: Values) -> None:
    """Correlations are applied last, with the variances in force at the end of the block."""
    if "overwrite" in statement.settings() and not values.doubt:
        values.covariance.clear()
    evaluator = Evaluator(values)
    correlations: list[Callable[[], None]] = []
    body = list(reversed(statement.body))

    def put(names: list[Span], span: Span, start: int, scale: Callable[[Expr], Expr]) -> None:
        formula = parse_expression(span.part(start), span)
        kinds = {values.names.require(name, "varexo", "var").kind for name in names}
        if "var" in kinds:
            values.remarks.pass_over(span, f"the measurement error of {names[0].text}")
            values.remarks.warn(span, f"The measurement error of `{names[0].text}` is left out.")
        else:
            value = values.attempt(lambda: scale(evaluator.scalar(formula)))
            values.set_covariance(names[0].text, names[-1].text, span, value)

    while body:
        span = body.pop()
        entry = _ENTRY.match(span.text)
        if entry is None:
            if unended := re.match(r"var\s+\w+(?=\s+(stderr|periods)\b)", span.text, re.I):
                raise missing_semicolon(span, unended.end())
            raise span.error(f"A `shocks` block holds lines such as {_FORMS}.")
        names = [span.group(entry, i) for i in (2, 3) if entry[i]]
        is_correlation = entry[1].lower() == "corr"
        follower = _FOLLOWER.match(body[-1].text) if body else None
        if is_correlation and entry[3] and entry[4]:
            scale = partial(_from_correlation, values, entry[2], entry[3])
            correlations.append(partial(put, names, span, entry.end(), scale))
        elif entry[4] and not is_correlation:
            put(names, span, entry.end(), lambda value: value)
        elif is_correlation or entry[3] or follower is None:
            raise span.error(f"This line gives no value. Write {_FORMS}.")
        elif follower[0].lower() == "stderr":
            put(names, body.pop(), follower.end(), lambda value: call("*", value, value))
        else:
            values.names.require(names[0], "varexo", "varexo_det")
            while body and re.match(r"(periods|values)\b", body[-1].text, re.I):
                body.pop()
            values.remarks.pass_over(span, f"the deterministic path of {entry[2]}")
            values.remarks.warn(span, f"The deterministic path of `{entry[2]}` is passed over.")
    for apply in correlations:
        apply()


def _from_correlation(values: Values, first: str, second: str, correlation: Expr) -> Expr:
    product = call("*", values.variance(first), values.variance(second))
    return call("*", correlation, call("sqrt", product))


def read_matrix(span: Span, values: Values) -> None:
    """`Sigma_e = [...]`, the upper or the lower triangle."""
    shocks = values.names.of_kind("varexo")
    match = re.fullmatch(r"\w+\s*=\s*\[([^\[\]]*)\]\s*;?", span.text)
    evaluator = Evaluator(values)
    rows = []
    for row in re.finditer(r"[^;]+", match[1]) if match else ():
        if row[0].strip():
            text = "[" + row[0].replace("\n", " ") + "]"
            start = span.start + span.text.index("[") + row.start()
            value = evaluator.value(evaluator.parse(Span(span.source, start, text)))
            rows.append([] if isinstance(value, str) else list(value.flat))
    lengths, rising = [len(row) for row in rows], list(range(1, len(shocks) + 1))
    if lengths not in (rising, rising[::-1]):
        raise Unknown(f"`Sigma_e` must be a triangle with {len(shocks)} rows.", span.place)
    for i, elements in enumerate(rows):
        for other, entry in zip(shocks if lengths == rising else shocks[i:], elements):
            values.set_covariance(shocks[i], other, span, values.doubt or entry)
