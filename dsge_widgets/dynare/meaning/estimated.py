"""`estimated_params`, whose starting values stand in for parameters that have no other."""

from collections.abc import Sequence
from functools import partial

from ...model.expressions import Expr
from ..language.parser import parse_expression
from ..language.source import Span
from ..language.statements import Statement, split_commas
from .evaluation import Evaluator
from .values import Values


def _start(fields: list[Span]) -> Span | None:
    """The initial value, or else the prior mean, which follows the prior's shape."""
    if fields and fields[0].text and not fields[0].text.lower().endswith("_pdf"):
        return fields[0]
    after_shape = (b for a, b in zip(fields, fields[1:]) if a.text.lower().endswith("_pdf"))
    return next((mean for mean in after_shape if mean.text), None)


def fill_unset(blocks: Sequence[Statement], values: Values, set_later: Sequence[str]) -> None:
    starts: dict[str, Span] = {}
    for span in (span for block in blocks for span in block.body):
        name, *fields = split_commas(span)
        words = name.text.split()
        if len(words) == 2 and words[0].lower() == "stderr":
            shock = words[1]
            if values.names.kind(shock) == "varexo" and (shock, shock) not in values.covariance:
                values.remarks.warn(
                    span, f"`{shock}` is only estimated, so it has no variance. Add it to `shocks`."
                )
        elif values.names.kind(name.text) == "parameters" and (start := _start(fields)):
            starts[name.text] = start
    for text, start in starts.items():
        if text not in values.parameters and text not in set_later:
            value = values.attempt(partial(Evaluator(values).scalar, parse_expression(start)))
            values.set_parameter(text, start, value)
            if isinstance(value, Expr):
                values.remarks.warn(
                    start, f"`{text}` has no value, so its starting value for estimation is used."
                )
