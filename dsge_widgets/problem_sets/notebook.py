"""A seeded set as the instructor's notebook, in nbgrader's format."""

import re
from pathlib import Path
from textwrap import indent

from nbformat import NotebookNode, v4

from .seeding import seeded
from .source import CODE, Cell

HIDDEN = "### BEGIN HIDDEN TESTS\n"
KERNEL = {"name": "python3", "display_name": "Python 3", "language": "python"}
RULES = """\
**{marks} marks.** Write where it says `YOUR CODE HERE` or “YOUR ANSWER HERE”, and delete each
`raise NotImplementedError()`. You may add cells, but do not copy or delete those that are here.

- Where a question says *derive*, the function must hold your own formulas, with no call to `dw`.
  Anywhere else, and to check your work, use what you like.
- The tests that you see try one easy case. Hidden ones try others, and a part earns its marks only
  if all pass. Numbers must be right to one part in 100,000, so assign what you compute, unrounded.
  Rates and shares are fractions: 0.02, not 2.
- A written answer needs about five sentences.

Before you hand in, restart the kernel and run all cells."""


def notebook(path: Path, seed: int) -> NotebookNode:
    cells = seeded(path, seed)
    marks = sum(cell.marks for cell in cells if cell.kind == "question")
    cells.insert(1, Cell("text", RULES.format(marks=marks)))
    made = [_for_nbgrader(cell, number) for number, cell in enumerate(cells)]
    # The seed is on record where the release leaves it out.
    first = next(cell for cell in made if HIDDEN in cell.source)
    first.source = first.source.replace(HIDDEN, f"{HIDDEN}# Written with --seed {seed}.\n")
    return v4.new_notebook(cells=made, metadata={"kernelspec": KERNEL})


def _for_nbgrader(cell: Cell, number: int) -> NotebookNode:
    is_students = cell.kind in ("solution", "answer")
    is_graded = cell.kind in ("tests", "answer")
    name = f"{cell.part}-{cell.kind}" if is_students or is_graded else f"{cell.kind}-{number}"
    role = {
        "schema_version": 3,
        "grade_id": name,
        "solution": is_students,
        "grade": is_graded,
        "locked": not is_students,
        "task": False,
    }
    if is_graded:
        role["points"] = cell.marks
    text = cell.text
    if cell.kind == "question":
        text = f"**({cell.part[-1]}) {cell.marks} marks.** {text}"
    if cell.kind == "tests":
        text = re.sub(f"(?s)(?<={HIDDEN}).*(?=### END HIDDEN TESTS)", _in_own_scope, text)
    new = v4.new_code_cell if cell.kind in CODE else v4.new_markdown_cell
    return new(text, id=name, metadata={"nbgrader": role})


def _in_own_scope(tests: re.Match[str]) -> str:
    """A student never runs the hidden tests, so these must not rebind the student's names."""
    return f"def _hidden_tests():\n{indent(tests[0], '    ')}\n\n_hidden_tests()\n"
