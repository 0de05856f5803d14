"""How large a model file may be. Each bound is far above what real files need."""

from ..errors import LimitError, Place

FILE_SIZE = 1_000_000
"""Characters in a file, and in the text that its macros and includes expand to."""

STATEMENTS = 30_000
STATEMENT_SIZE = 200_000
"""Characters in one statement, not counting spaces and comments."""

NESTING = 100
"""Depth of brackets."""

BLOCK_DEPTH = 50
"""Depth of macro or MATLAB blocks, and of macro expressions and arrays."""

CHAIN = 2_000
"""Operations that feed one another in an equation, as the terms of a sum do."""

INCLUDE_DEPTH = 20
MACRO_STEPS = 500_000
MATLAB_STEPS = 10_000
TERMS = 500_000
"""Steps taken to write out loops, `#` variables and time shifts: a few for each term."""

LEAD = 400
NAMES = 2_000
"""Variables (auxiliary ones included), or shocks."""

PARAMETERS = 10_000

MAT_BYTES = 200_000_000
"""A .mat file, on disk and unpacked."""


class Budget:
    """Counts work that a short file could multiply without end."""

    def __init__(self, limit: int, message: str) -> None:
        self._left = limit
        self._message = message.format(f"{limit:,}")

    def spend(self, amount: int = 1, place: Place | None = None) -> None:
        self._left -= amount
        if self._left < 0:
            raise LimitError(self._message, place)


def term_budget() -> Budget:
    return Budget(TERMS, "Writing the model out takes more than {} steps, which is the limit.")


def statement_budget() -> Budget:
    return Budget(STATEMENTS, "The file has more than {} statements, which is the limit.")
